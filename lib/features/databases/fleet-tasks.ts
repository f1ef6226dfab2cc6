import { eq } from "drizzle-orm";
import type { HostDb } from "../../foundation/data/host-database";
import { tenantSchemas } from "../../foundation/data/tables/fleet";
import { addJob, type Task } from "../../foundation/jobs/job-queue";
import { planFleet } from "../tenancy";

export const prepareDatabase: Task<{ database: string; attempt: number }> = { name: "prepare-database" };
/** Queues `checkDatabase` for every database. */
export const checkFleet: Task<object> = { name: "check-fleet" };
export const checkDatabase: Task<{ database: string }> = { name: "check-database" };

/** Has databases migrated and seeded again, whether current or failed. Returns the id of the job that plans it. */
export async function applyMigrations(db: HostDb, tenantId?: string): Promise<string> {
  const ofScope = tenantId === undefined ? undefined : eq(tenantSchemas.tenantId, tenantId);
  await db.update(tenantSchemas).set({ status: "behind", error: null }).where(ofScope);
  return addJob(db, planFleet, { tenantId });
}
