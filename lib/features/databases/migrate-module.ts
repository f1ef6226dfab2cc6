import type { ConnectionPool } from "../../foundation/data/connection-pool";
import {
  type ConnectionTarget,
  describeTarget,
} from "../../foundation/data/connection-strings/connection-target";
import type { HostDb } from "../../foundation/data/host-database";
import { type Migrated, type MigrateOptions, migrateIn } from "../../foundation/data/migrations/migrate-in";
import type { ModuleSchema } from "../../foundation/data/migrations/module-schema";
import type { PackageStore } from "../../kernel/packages/package-store";
import { reportOpenTables } from "./isolation-repairs";
import { afterPendingPurges } from "./pending-purges";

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
