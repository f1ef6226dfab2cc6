import { and, eq, notInArray } from "drizzle-orm";
import { portalVersion } from "../../foundation/base/portal-package";
import type { HostDb } from "../../foundation/data/host-database";
import { modules } from "../../foundation/data/tables/modules";
import { type ModuleInstance, outlineOf } from "../loader/module-instance";
import { incompatibility } from "../packages/manifest";
import {
  amendInstalled,
  type InstalledModule,
  listInstalled,
  recordDeclarations,
  saveInstalled,
} from "./installed-modules";
import type { ModuleHost, ModuleHostOptions } from "./module-host";
import { isServedElsewhere } from "./nodes";

/** A node's start, once the database is migrated: seed the system modules, mark what cannot run, load the rest. */
export async function startModules(
  host: ModuleHost,
  system: readonly ModuleInstance[],
  options: Omit<ModuleHostOptions, "drainSeconds">,
): Promise<void> {
  const { db, folders, loader } = options;
  await folders.removeDrafts();
  await seedSystemModules(db, system);
  for (const row of await listInstalled(db)) {
    const stateChange = row.isSystem ? undefined : await inspect(row, options);
    if (!stateChange) continue;
    await amendInstalled(db, row, stateChange);
    if (stateChange.reason) options.log.warn(stateChange.reason, { module: row.id });
  }
  await host.changes.run(async () => {
    await host.start(system);
    await db.transaction(async (transaction) => {
      for (const module of system) await recordDeclarations(transaction, module, host.current, loader.kinds);
    });
  });
}

async function seedSystemModules(db: HostDb, system: readonly ModuleInstance[]): Promise<void> {
  const stored = new Map((await listInstalled(db)).map((row) => [row.id, row]));
  for (const module of system) {
    const { id, manifest } = module;
    const row = stored.get(id);
    if (row?.version === manifest.version && row.isEnabled && row.state === "Ready") continue;
    const outline = outlineOf(module);
    await saveInstalled(db, {
      id,
      version: manifest.version,
      manifest,
      outline,
      state: "Ready",
      isEnabled: true,
      isSystem: true,
    });
  }
  await db.delete(modules).where(
    and(
      eq(modules.isSystem, true),
      notInArray(
        modules.id,
        system.map(({ id }) => id),
      ),
    ),
  );
}

async function inspect(
  { id, version, state, manifest }: InstalledModule,
  { db, node, folders }: Pick<ModuleHostOptions, "db" | "node" | "folders">,
): Promise<Pick<InstalledModule, "state" | "reason"> | undefined> {
  const mismatch = incompatibility(manifest, portalVersion);
  if (mismatch) return { state: "Incompatible", reason: mismatch };
  if (folders.statusOf(id, version) === "missing" && !(await isServedElsewhere(db, node.id, id, version))) {
    return {
      state: "MissingFiles",
      reason: `The files of "${id}" ${version} are gone from the data folder. Repair restores them.`,
    };
  }
  return state === "Incompatible" ? { state: "Ready", reason: null } : undefined;
}
