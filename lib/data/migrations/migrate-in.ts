import { errorCode } from "../../base/describe-error";
import { moduleSchemaName } from "../../sdk/database-names";
import { portalModuleId } from "../../sdk/names";
import type { ConnectionPool } from "../connection-pool";
import type { ConnectionTarget } from "../connection-strings/connection-target";
import { ensureDatabase } from "../ensure-database";
import { syncHistoryTriggers } from "./history-triggers";
import { type ModuleSchema, migrateModuleSchema } from "./module-schema";
import { databaseSupport, moduleSupport } from "./support-migrations";

export const portalSchema: ModuleSchema = {
  moduleId: portalModuleId,
  migrations: databaseSupport,
  sharedTables: ["outbox"],
};

/** Brings a module's schema up to date in a database, which is created if need be. Returns what it applied. */
export async function migrateIn(
  pool: ConnectionPool,
  target: ConnectionTarget,
  module: ModuleSchema,
): Promise<string[]> {
  const lease = await pool.lease(target).catch(async (error: Error) => {
    if (errorCode(error.cause) !== "3D000") throw error;
    await ensureDatabase(target);
    return pool.lease(target);
  });
  const migrate = (schema: ModuleSchema): Promise<string[]> =>
    migrateModuleSchema(lease, { ...schema, migrations: [...moduleSupport, ...schema.migrations] });
  try {
    await migrate(portalSchema);
    const applied = await migrate(module);
    if (module.history)
      await syncHistoryTriggers(lease.sql, moduleSchemaName(module.moduleId), module.history);
    return applied.filter((name) => module.migrations.some((each) => each.name === name));
  } finally {
    lease.release();
  }
}
