import { sql } from "drizzle-orm";
import type { HostDb } from "../../foundation/data/host-database";
import { isolationRepairs } from "../../foundation/data/tables/fleet";
import { hostTenantId } from "../../sdk/database-names";
import { recordAudit } from "../audit";

/** Reports tables that lacked tenant isolation, on the Databases screen and in the audit trail. */
export function reportOpenTables(
  db: HostDb,
  moduleId: string,
  database: string,
  tables: readonly string[],
): Promise<void> {
  return db.transaction(async (transaction) => {
    await transaction
      .insert(isolationRepairs)
      .values({ moduleId, database, tables: [...tables] })
      .onConflictDoUpdate({
        target: [isolationRepairs.moduleId, isolationRepairs.database],
        set: {
          tables: sql`array(select distinct unnest(${isolationRepairs.tables} || excluded.tables) order by 1)`,
          createdAt: new Date(),
        },
      });
    await recordAudit(transaction, {
      kind: "module",
      moduleId,
      tenantId: hostTenantId,
      action: "restoreTenantIsolation",
      subject: database,
      details: { database, tables },
    });
  });
}
