import type { ConnectionTarget } from "../../foundation/data/connection-strings/connection-target";
import { portalSchema } from "../../foundation/data/migrations/migrate-in";
import { deleteRows } from "../../foundation/data/tenant-rows/delete-rows";
import { inTransfer } from "../../foundation/data/tenant-rows/in-transfer";
import { listTables } from "../../foundation/data/tenant-rows/tenant-tables";
import { moduleSchemaName } from "../../sdk/database-names";
import {
  appliedMigrations,
  type FleetParts,
  listModulesWithData,
  migrateModule,
  waitForWriters,
} from "../databases";

export interface Erasure {
  readonly tenantId: string;
  readonly moduleIds: readonly string[];
  /** Whether the tenant is gone altogether, and not only from this database. */
  readonly isDeleted?: boolean;
}

/** Deletes one tenant's rows of some modules from a database, all or nothing. */
export async function eraseRows(
  parts: FleetParts,
  target: ConnectionTarget,
  erasure: Erasure,
): Promise<void> {
  const { pool } = parts;
  const { tenantId, moduleIds, isDeleted } = erasure;
  const modules = await listModulesWithData(parts.packages);
  const searchPaths: string[] = [];
  for (const moduleId of moduleIds) {
    if ((await appliedMigrations(pool, target, moduleId)).size === 0) continue;
    // With no migrations, this only makes sure that tenant tables are isolated, and so can be told from shared ones.
    const sharedTables = modules.find((each) => each.moduleId === moduleId)?.outline.sharedTables ?? [];
    const schema =
      moduleId === portalSchema.moduleId ? portalSchema : { moduleId, migrations: [], sharedTables };
    searchPaths.push((await migrateModule(parts, target, schema, { purpose: "transfer" })).searchPath);
  }
  if (searchPaths.length === 0) return;
  if (isDeleted) await waitForWriters(pool, target, tenantId);
  await inTransfer(pool, target, { tenantId, searchPath: searchPaths.join() }, async (sql) =>
    deleteRows(sql, await listTables(sql, moduleIds.map(moduleSchemaName)), { isDeleted }),
  );
}
