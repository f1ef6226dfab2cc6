import { randomInt } from "node:crypto";
import { gatherLookups } from "../../base/gather-lookups";
import type { ConnectionTarget } from "../../data/connection-strings/connection-target";
import type { HostDb } from "../../data/host-database";
import { isOneOfKeys } from "../../data/is-one-of-keys";
import { withClient } from "../../data/open-client";
import { type TenantRecord, tenants } from "../../data/tables/tenants";
import type { WriteGate } from "../../data/unit-of-work";
import { PorticoError } from "../../sdk/portico-error";

/**
 * Every writing transaction of a tenant starts here. It takes a shared lock and only then asks whether it
 * may write, so a move that has set its flag and then taken the lock itself knows that no writer is left.
 */
export function createWriteBarrier(db: HostDb): (tenant: TenantRecord) => WriteGate {
  const query = db
    .select({ key: tenants.id, isMoving: tenants.isMoving, version: tenants.connectionsVersion })
    .from(tenants)
    .where(isOneOfKeys(tenants.id))
    .prepare("barrier");
  const stateOf = gatherLookups((ids) => query.execute({ keys: ids.join() }));
  return (tenant) => ({
    // Waiting would deadlock work that holds the lock on another connection while a move queues for it.
    statement: {
      text: `select pg_try_advisory_xact_lock_shared(hashtext('portico writes'), hashtext($1)) as "isHeld"`,
      params: [tenant.id],
    },
    async check(rows) {
      const [lock] = rows as { isHeld: boolean }[];
      const now = await stateOf(tenant.id);
      if (lock?.isHeld && now?.isMoving === false && now.version === tenant.connectionsVersion) return;
      const message = `The data of ${tenant.name} is being moved, so changes are paused. Nothing was saved. Try again in a moment.`;
      throw new PorticoError("unavailable", "TenantMoving", message, { retryAfterSeconds: 2 });
    },
  });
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
