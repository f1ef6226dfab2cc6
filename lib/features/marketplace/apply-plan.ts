import type { ModuleChange } from "../../kernel/loader/contribution-kind";
import type { InstalledModule } from "../../kernel/modules/installed-modules";
import type { Release } from "../../kernel/packages/package-store";
import type { OperationRequest } from "./operation-request";
import type { Plan } from "./plan-operation";

/** `Sys_Modules` as it will be if an operation succeeds. */
export interface Outcome {
  readonly rows: readonly InstalledModule[];
  readonly changed: readonly InstalledModule[];
  /** The changed modules whose files have to be written. */
  readonly unpack: readonly InstalledModule[];
  readonly removed: string | undefined;
  readonly changes: readonly ModuleChange[];
}

export function applyPlan(
  { kind, moduleId }: OperationRequest,
  plan: Plan,
  before: readonly InstalledModule[],
): Outcome {
  const rows = new Map(before.map((row) => [row.id, row]));
  const changed: InstalledModule[] = [];
  const changes: ModuleChange[] = [];
  const put = (row: InstalledModule, change?: ModuleChange["kind"]): void => {
    rows.set(row.id, row);
    changed.push(row);
    if (change) changes.push({ kind: change, moduleId: row.id, version: row.version });
  };

  for (const release of plan.releases) {
    const earlier = rows.get(release.moduleId);
    put(rowFor(release, earlier), earlier ? "updated" : "installed");
  }
  const row = rows.get(moduleId);
  if (row && kind === "repair")
    put({ ...row, state: "Ready", reason: null, revision: row.revision + 1 }, "repaired");
  const unpack = [...changed];
  if (row && kind === "enable" && !row.isEnabled) put({ ...row, isEnabled: true }, "enabled");
  if (row && kind === "disable" && row.isEnabled) put({ ...row, isEnabled: false }, "disabled");
  if (row && kind === "uninstall") {
    rows.delete(moduleId);
    changes.push({ kind: "uninstalled", moduleId, version: row.version });
  }
  const sorted = [...rows.values()].sort((a, b) => (a.id < b.id ? -1 : 1));
  return { rows: sorted, changed, unpack, removed: kind === "uninstall" ? moduleId : undefined, changes };
}

function rowFor(
  { moduleId, version, manifest, outline }: Release,
  earlier: InstalledModule | undefined,
): InstalledModule {
  return {
    id: moduleId,
    version,
    previousVersion:
      earlier && earlier.version !== version ? earlier.version : (earlier?.previousVersion ?? null),
    state: "Ready",
    reason: null,
    isEnabled: earlier?.isEnabled ?? true,
    isSystem: false,
    revision: earlier ? earlier.revision + 1 : 0,
    requires: Object.keys(manifest.dependencies),
    waitingFor: earlier?.waitingFor ?? [],
    manifest,
    outline,
    installedAt: earlier?.installedAt ?? new Date(),
    updatedAt: new Date(),
  };
}
