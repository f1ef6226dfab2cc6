import type { ISql } from "postgres";
import type { ConnectionPool } from "../connection-pool";
import type { ConnectionTarget } from "../connection-strings/connection-target";
import { enterAsTenant } from "../enter-as-tenant";
import { leaveAllTenants, reachAllTenants } from "../isolation/all-tenants";
import { beginLocked } from "../migrations/migration-lock";
import { toQuery } from "../statement";

export interface Transfer {
  readonly tenantId: string;
  readonly searchPath: string;
  /** Whether it sees one moment of the database throughout. */
  readonly isSnapshot?: boolean;
  /** Whether it keeps other transfers out too, and not only migrations. */
  readonly isAlone?: boolean;
}

/**
 * A transaction for copying or deleting one tenant's rows. It reaches all tenants' rows, so that no policy of
 * the module hides any. It records no history, and prints values alike on every server.
 */
export async function inTransfer<T>(
  pool: ConnectionPool,
  target: ConnectionTarget,
  { tenantId, searchPath, isSnapshot, isAlone }: Transfer,
  work: (sql: ISql) => Promise<T>,
): Promise<T> {
  const lease = await pool.lease(target);
  const { sql } = lease;
  try {
    await beginLocked(sql, isAlone ? "alone" : "shared", isSnapshot ? "repeatable read" : "read committed");
    await toQuery(sql, enterAsTenant({ ...lease, timeZone: "UTC" }, { tenantId, searchPath, actor: "" }));
    await sql.unsafe("set local portico.history = 'off'; set local lock_timeout = 0");
    await reachAllTenants(sql);
    const result = await work(sql);
    await leaveAllTenants(sql);
    await sql.unsafe("commit");
    lease.release();
    return result;
  } catch (error) {
    // It may be in the middle of a COPY, and closing it rolls back just as well.
    lease.abandon();
    throw error;
  }
}
