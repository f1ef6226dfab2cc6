import { randomInt } from "node:crypto";
import { eq } from "drizzle-orm";
import type { ISql } from "postgres";
import type { ConnectionTarget } from "../../data/connection-strings/connection-target";
import type { HostDb } from "../../data/host-database";
import { withClient } from "../../data/open-client";
import { type TenantRecord, tenants } from "../../data/tables/tenants";
import { PorticoError } from "../../sdk/portico-error";

/**
 * Every writing transaction of a tenant starts here. It takes a shared lock and only then asks whether it
 * may write, so a move that has set its flag and then taken the lock itself knows that no writer is left.
 */
export async function passWriteBarrier(db: HostDb, sql: ISql, tenant: TenantRecord): Promise<void> {
  // Waiting would deadlock work that holds the lock on another connection while a move queues for it.
  const [lock] =
    await sql`select pg_try_advisory_xact_lock_shared(hashtext('portico writes'), hashtext(${tenant.id})) as "isHeld"`;
  const [now] = await db
    .select({ isMoving: tenants.isMoving, version: tenants.connectionsVersion })
    .from(tenants)
    .where(eq(tenants.id, tenant.id));
  if (lock?.isHeld && now?.isMoving === false && now.version === tenant.connectionsVersion) return;
  const message = `The data of ${tenant.name} is being moved, so changes are paused. Nothing was saved. Try again in a moment.`;
  throw new PorticoError("unavailable", "TenantMoving", message, { retryAfterSeconds: 2 });
}

export async function waitForWriters(target: ConnectionTarget, tenantId: string): Promise<void> {
  await withClient(target, async (sql) => {
    await sql`set lock_timeout = '60s'`;
    await sql`select pg_advisory_xact_lock(hashtext('portico writes'), hashtext(${tenantId}))`;
  });
}

/** Two strings can spell one database differently. Only in the same one do they see each other's locks. */
export function isSameDatabase(a: ConnectionTarget, b: ConnectionTarget): Promise<boolean> {
  const key = randomInt(2 ** 31);
  return withClient(a, async (first) => {
    await first`select pg_advisory_lock(hashtext('portico probe'), ${key}::int)`;
    const [row] = await withClient(
      b,
      (second) => second`select pg_try_advisory_lock(hashtext('portico probe'), ${key}::int) as "isFree"`,
    );
    return !row?.isFree;
  });
}
