import type { Sql } from "postgres";
import type { ConnectionTarget } from "./connection-strings/connection-target";
import { withClient } from "./open-client";

/** Runs `work` while no other process does so under this name. A crash frees the lock with its session. */
export function withAdvisoryLock<T>(
  target: ConnectionTarget,
  name: string,
  work: () => Promise<T>,
): Promise<T> {
  return withClient(target, async (sql) => {
    await sql`select pg_advisory_lock(hashtext('portico'), hashtext(${name}))`;
    return work();
  });
}

/** Like `withAdvisoryLock`, but does nothing while another process holds the lock. */
export function unlessLocked(
  target: ConnectionTarget,
  name: string,
  work: (sql: Sql) => Promise<void>,
): Promise<void> {
  return withClient(target, async (sql) => {
    const [row] = await sql`select pg_try_advisory_lock(hashtext('portico'), hashtext(${name})) as "isMine"`;
    if (row?.isMine) await work(sql);
  });
}
