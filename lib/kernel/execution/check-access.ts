import type { Access } from "../../sdk/permission";
import type { RequiredFeature } from "../../sdk/plans";
import type { ContributionKind } from "../loader/contribution-kind";
import { checkOwnIds } from "../loader/contribution-kind";
import type { ModuleInstance } from "../loader/module-instance";

interface Guarded {
  readonly permission: Access | undefined;
  readonly feature?: RequiredFeature;
}

/** Throws unless it is for "anonymous", "signed-in" or a permission that a role can grant. */
export function checkAccess(
  module: ModuleInstance,
  subject: string,
  { permission: access, feature }: Guarded,
): void {
  checkFeature(module, subject, feature);
  if (access === "anonymous" || access === "signed-in") return;
  if (typeof access?.id !== "string") {
    throw new Error(
      `${subject} does not say who may use it. Give it a permission, "signed-in" or "anonymous".`,
    );
  }
  const isListed = module.components.some(({ permissions = [] }) =>
    permissions.some(({ id }) => id === access.id),
  );
  if (access.id.startsWith(`${module.id}.`) && !isListed) {
    throw new Error(
      `${subject} needs "${access.id}", which no role could grant. List it in a component's permissions.`,
    );
  }
}

/** Throws unless `feature` is one that a plan can give. */
function checkFeature(module: ModuleInstance, subject: string, feature: RequiredFeature | undefined): void {
  if (!feature) return;
  const { id, choices } = feature;
  if (choices && !("minimum" in feature && choices.includes(feature.minimum)))
    throw new Error(
      `${subject} needs the choice "${id}". Say which, as in feature.atLeast("${choices.at(-1)}").`,
    );
  const isListed = module.components.some(({ planFeatures = [] }) =>
    planFeatures.some((each) => each.id === id),
  );
  if (id.startsWith(`${module.id}.`) && !isListed)
    throw new Error(
      `${subject} needs "${id}", which no plan could set. List it in a component's planFeatures.`,
    );
}

export const permissionKind: ContributionKind = {
  check(module) {
    const ids = module.components.flatMap(({ permissions = [] }) => permissions.map(({ id }) => id));
    checkOwnIds(module, "permission", ids);
    for (const [name, action] of module.actions) checkAccess(module, `The action "${name}"`, action);
  },
};
