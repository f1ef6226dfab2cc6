import { randomInt } from "node:crypto";
import { errorCode } from "../../foundation/base/describe-error";
import { gatherLookups } from "../../foundation/base/gather-lookups";
import { ConnectionHolder } from "../../foundation/data/connection-budget";
import type { ConnectionPool, Lease } from "../../foundation/data/connection-pool";
import type { ConnectionTarget } from "../../foundation/data/connection-strings/connection-target";
import type { HostDb } from "../../foundation/data/host-database";
import { isOneOfKeys } from "../../foundation/data/is-one-of-keys";
import { type TenantRecord, tenants } from "../../foundation/data/tables/tenants";
import type { WriteGate } from "../../foundation/data/unit-of-work";
import { databaseErrors } from "./errors";

const writerSeconds = 60;

/**
 * Starts each tenant write transaction: takes a shared lock, then checks `isMoving`. A move sets that flag and then
 * takes the lock exclusively, so once it has the lock no writer is left.
 */
export function createWriteBarrier(db: HostDb): (tenant: TenantRecord) => WriteGate {
  const query = db
    .select({ key: tenants.id, isMoving: tenants.isMoving, version: tenants.connectionsVersion })
    .from(tenants)
    .where(isOneOfKeys(tenants.id))
    .prepare("barrier");
  const stateOf = gatherLookups((ids) => query.execute({ keys: ids.join() }));
  return (tenant) => ({
    // Do not wait: work that holds this lock on another connection would deadlock with a move queued for it.
    statement: {
      text: `select pg_try_advisory_xact_lock_shared(hashtext('portico writes'), hashtext($1)) as "isHeld"`,
      params: [tenant.id],
    },
    async check(rows) {
      const [lock] = rows as { isHeld: boolean }[];
      const now = await stateOf(tenant.id);
      if (lock?.isHeld && now?.isMoving === false && now.version === tenant.connectionsVersion) return;
      throw databaseErrors.TenantMoving({ name: tenant.name });
    },
  });
}

export function waitForWriters(
  pool: ConnectionPool,
  target: ConnectionTarget,
  tenantId: string,
): Promise<void> {
  return pool.use(target, async ({ sql }) => {
    await sql
      .batch([
        sql`select set_config('lock_timeout', ${`${writerSeconds}s`}, true), set_config('statement_timeout', '0', true)`,
        sql`select pg_advisory_xact_lock(hashtext('portico writes'), hashtext(${tenantId}))`,
      ])
      .catch((error: unknown) => {
        if (errorCode(error) !== "55P03") throw error;
        throw new Error(
          `Some work of this tenant has been writing for more than ${writerSeconds} s. Try again once it has ended.`,
        );
      });
  });
}

/** Detects two connection strings for one database: only then does one session see the other's advisory lock. */
export function isSameDatabase(
  pool: ConnectionPool,
  a: ConnectionTarget,
  b: ConnectionTarget,
): Promise<boolean> {
  const holder = new ConnectionHolder();
  const tryLock = `select pg_try_advisory_xact_lock(hashtext('portico probe'), ${randomInt(2 ** 31)}) as "isFree"`;
  const compare = async ({ sql }: Lease): Promise<boolean> => {
    await sql.unsafe(`begin; set local idle_in_transaction_session_timeout = 0; ${tryLock}`);
    try {
      return await pool.use(b, async (second) => !(await second.sql.unsafe(tryLock))[0]?.isFree, holder);
    } finally {
      await sql.unsafe("rollback");
    }
  };
  return pool.use(a, compare, holder);
}
