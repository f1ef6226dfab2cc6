import { eq } from "drizzle-orm";
import type { HostDb } from "../../foundation/data/host-database";
import { tenantSchemas } from "../../foundation/data/tables/fleet";
import { addJob, type Task } from "../../foundation/jobs/job-queue";

export interface FleetScope {
  /** One tenant, with the nil id for the host. All by default. */
  readonly tenantId?: string;
}

export const planFleet: Task<FleetScope> = { name: "plan-fleet" };
export const prepareDatabase: Task<{ database: string; attempt: number }> = { name: "prepare-database" };
export const moveTenant: Task<{ moveId: number }> = { name: "move-tenant" };
export const announceConnection: Task<{ tenantId: string }> = { name: "announce-connection" };
/** Relays what is left in the outboxes of the databases that a tenant used to have. */
export const emptyOldOutboxes: Task<{ tenantId: string; connections: Record<string, string> }> = {
  name: "empty-old-outboxes",
};
export const eraseTenant: Task<{ id: string; name?: string }> = { name: "erase-tenant" };
export const removeLeftovers: Task<{ id?: string }> = { name: "remove-leftovers" };
/** Queues `checkDatabase` for every database. */
export const checkFleet: Task<object> = { name: "check-fleet" };
export const checkDatabase: Task<{ database: string }> = { name: "check-database" };

/** Has databases migrated and seeded again, whether current or failed. Returns the id of the job that plans it. */
export async function applyMigrations(db: HostDb, tenantId?: string): Promise<string> {
  const ofScope = tenantId === undefined ? undefined : eq(tenantSchemas.tenantId, tenantId);
  await db.update(tenantSchemas).set({ status: "behind", error: null }).where(ofScope);
  return addJob(db, planFleet, { tenantId });
}
