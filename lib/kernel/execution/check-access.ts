import type { Access } from "../../sdk/permission";
import type { ContributionKind } from "../loader/contribution-kind";
import { checkOwnIds } from "../loader/contribution-kind";
import type { ModuleInstance } from "../loader/module-instance";

/** Throws unless `access` is "anonymous", "signed-in" or a permission that a role can grant. */
export function checkAccess(module: ModuleInstance, subject: string, access: Access | undefined): void {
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

export const permissionKind: ContributionKind = {
  check(module) {
    const ids = module.components.flatMap(({ permissions = [] }) => permissions.map(({ id }) => id));
    checkOwnIds(module, "permission", ids);
    for (const [name, action] of module.actions)
      checkAccess(module, `The action "${name}"`, action.permission);
  },
};
