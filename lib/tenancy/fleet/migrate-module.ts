import type { ConnectionPool } from "../../data/connection-pool";
import { type ConnectionTarget, describeTarget } from "../../data/connection-strings/connection-target";
import type { HostDb } from "../../data/host-database";
import { type Migrated, type MigrateOptions, migrateIn } from "../../data/migrations/migrate-in";
import type { ModuleSchema } from "../../data/migrations/module-schema";
import type { PackageStore } from "../../modules/packages/package-store";
import { afterPendingPurges } from "../leftovers/pending-purges";
import { reportOpenTables } from "./isolation-repairs";

export interface FleetParts {
  readonly db: HostDb;
  readonly pool: ConnectionPool;
  readonly packages: PackageStore;
}

/** Migrates and checks one database, with all that only the host database knows about the module. */
export async function migrateModule(
  { db, pool, packages }: FleetParts,
  target: ConnectionTarget,
  module: ModuleSchema,
  options: MigrateOptions,
): Promise<Migrated> {
  const { moduleId } = module;
  const onceSharedTables = (await packages.list(moduleId)).flatMap(({ outline }) => outline.sharedTables);
  const onOpenTables = (tables: readonly string[]): Promise<void> =>
    reportOpenTables(db, moduleId, describeTarget(target), tables);
  return afterPendingPurges({ db, pool }, target, moduleId, () =>
    migrateIn(pool, target, { ...module, onceSharedTables }, { ...options, onOpenTables }),
  );
}
