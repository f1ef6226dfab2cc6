import semver from "semver";
import { portalVersion } from "../../foundation/base/portal-package";
import { quoteList } from "../../foundation/base/quote-list";
import type { InstalledModule } from "../../kernel/modules/installed-modules";
import { incompatibility, satisfies } from "../../kernel/packages/manifest";
import type { Release } from "../../kernel/packages/package-store";
import type { OperationRequest } from "./operation-request";
import { resolveVersions } from "./resolve-versions";

export interface Inventory {
  readonly installed: readonly InstalledModule[];
  /** Newest first. */
  readonly releases: readonly Release[];
}

export interface Plan {
  /** The packages to put in place, dependencies first. */
  readonly releases: readonly Release[];
  /** Enabled modules that need the one in question. */
  readonly dependents: readonly InstalledModule[];
  /** Why the operation cannot be done, with the remedy. */
  readonly blocker?: string;
}

const verbs: Record<OperationRequest["kind"], string> = {
  install: "install",
  update: "update",
  rollback: "roll back",
  enable: "enable",
  disable: "disable",
  repair: "repair",
  uninstall: "uninstall",
  purge: "purge",
};

export function cannot({ kind, moduleId }: OperationRequest, why: string): string {
  return `Cannot ${verbs[kind]} "${moduleId}": ${why}`;
}

/** Works out what an operation would do. It reads nothing and runs none of a module's code. */
export function planOperation(request: OperationRequest, inventory: Inventory): Plan {
  const allDependents = inventory.installed.filter(
    ({ requires, manifest }) =>
      requires.includes(request.moduleId) || Object.hasOwn(manifest.dependencies, request.moduleId),
  );
  const dependents = allDependents.filter(({ isEnabled }) => isEnabled);
  const result = decide(request, inventory, allDependents);
  return typeof result === "string"
    ? { releases: [], dependents, blocker: cannot(request, result) }
    : { releases: result, dependents };
}

/** The newest version on offer above the installed one. A version that failed here is not offered again. */
export function findUpdate(
  { id, version }: InstalledModule,
  releases: readonly Release[],
): Release | undefined {
  return offersOf(id, releases).find(
    (each) => semver.gt(each.version, version) && !semver.prerelease(each.version),
  );
}

function offersOf(id: string, releases: readonly Release[]): Release[] {
  return releases.filter(
    (each) =>
      each.moduleId === id && each.outcome !== "failed" && !incompatibility(each.manifest, portalVersion),
  );
}

/** The releases to install, or why not. */
function decide(
  request: OperationRequest,
  inventory: Inventory,
  allDependents: InstalledModule[],
): Release[] | string {
  const { kind, moduleId } = request;
  const row = inventory.installed.find(({ id }) => id === moduleId);
  if (row?.isSystem) return "it is a system module, which is part of the portal and always on.";
  if (kind === "install") return planInstall(request, row, inventory);
  if (kind === "purge") {
    if (row) return "it is still installed. Uninstall it first.";
    return inventory.releases.some((each) => each.moduleId === moduleId)
      ? []
      : "the portal knows no such module.";
  }
  if (!row) return "it is not installed.";
  switch (kind) {
    case "update":
      return planInstall(request, row, inventory);
    case "rollback":
      if (!row.previousVersion) return "it has no earlier version to go back to.";
      return planInstall({ ...request, version: row.previousVersion, allowDowngrade: true }, row, inventory);
    case "enable":
      if (row.state !== "Ready") return `${row.reason} Repair or update it first.`;
      return unmetDependency(row, inventory) ?? [];
    case "repair":
      return incompatibility(row.manifest, portalVersion) ?? [];
    case "disable":
      return [];
    case "uninstall":
      return allDependents.length === 0
        ? []
        : `it is needed by ${quoteList(allDependents.map(({ id }) => id))}. Uninstall what needs it first.`;
  }
}

function planInstall(
  request: OperationRequest,
  row: InstalledModule | undefined,
  inventory: Inventory,
): Release[] | string {
  const release = chooseRelease(request, row, inventory.releases);
  if (typeof release === "string") return release;
  if (!release || (release.version === row?.version && row.state === "Ready")) return [];
  if (row && semver.lt(release.version, row.version) && !request.allowDowngrade) {
    return `${row.version} is installed, which is newer than ${release.version}. Roll back, or allow a downgrade.`;
  }
  const installed = new Map(inventory.installed.map(({ id, manifest }) => [id, manifest]));
  const isUpgrade = (each: Release): boolean =>
    semver.gt(each.version, installed.get(each.moduleId)?.version ?? "0.0.0-0");
  const offers = (id: string) =>
    offersOf(id, inventory.releases)
      .filter(isUpgrade)
      .map(({ manifest }) => manifest);
  const resolved = resolveVersions(release.manifest, { installed, offers });
  if ("problem" in resolved) return resolved.problem;
  const stopped = resolved.changes
    .flatMap(({ dependencies }) => Object.keys(dependencies))
    .map((id) => whyStopped(id, inventory));
  const blocker = row?.isEnabled === false ? undefined : stopped.find(Boolean);
  return (
    blocker ??
    resolved.changes.map(
      (manifest) => inventory.releases.find((each) => each.manifest === manifest) as Release,
    )
  );
}

function chooseRelease(
  { moduleId, version }: OperationRequest,
  row: InstalledModule | undefined,
  releases: readonly Release[],
): Release | string | undefined {
  const known = releases.filter((each) => each.moduleId === moduleId);
  const exact = known.find((each) => each.version === version);
  if (exact) return incompatibility(exact.manifest, portalVersion) ?? exact;
  if (row && version === undefined) return findUpdate(row, releases);
  const matching = offersOf(moduleId, releases).filter((each) => satisfies(each.version, version ?? "*"));
  const best = matching.find((each) => !semver.prerelease(each.version)) ?? matching[0];
  if (best) return best;
  const [newest] = known;
  if (!newest) return "the marketplace has no such module. Check the id, or upload its package.";
  if (version === undefined) return incompatibility(newest.manifest, portalVersion) ?? newest;
  return `no version on offer matches ${version}. The portal has ${known.map((each) => each.version).join(", ")}.`;
}

function unmetDependency(row: InstalledModule, inventory: Inventory): string | undefined {
  for (const [id, range] of Object.entries(row.manifest.dependencies)) {
    const found = inventory.installed.find((each) => each.id === id);
    if (!found) return `it needs "${id}" ${range}, which is not installed. Install ${id} first.`;
    if (!satisfies(found.version, range))
      return `it needs "${id}" ${range}, and ${found.version} is installed. Update ${id} first.`;
  }
  return [...Object.keys(row.manifest.dependencies), ...row.requires]
    .map((id) => whyStopped(id, inventory))
    .find(Boolean);
}

function whyStopped(id: string, { installed }: Inventory): string | undefined {
  const row = installed.find((each) => each.id === id);
  if (row?.isEnabled === false) return `it needs "${id}", which is disabled. Enable ${id} first.`;
  return row && row.state !== "Ready"
    ? `it needs "${id}", whose state is ${row.state}. Repair ${id} first.`
    : undefined;
}
