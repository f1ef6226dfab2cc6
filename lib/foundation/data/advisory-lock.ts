import { setTimeout as sleep } from "node:timers/promises";
import type { ConnectionTarget } from "./connection-strings/connection-target";
import { withClient } from "./open-client";

/** Runs `work` while no other process does so under this name. A crash frees the lock with its session. */
export function withAdvisoryLock<T>(
  target: ConnectionTarget,
  name: string,
  work: () => Promise<T>,
): Promise<T> {
  return withClient(target, async (sql) => {
    await pollForLock(
      async () =>
        (await sql`select pg_try_advisory_lock(hashtext('portico'), hashtext(${name})) as held`)[0]?.held,
    );
    return work();
  });
}

/** Polls instead of blocking: a blocked session holds a snapshot, which CREATE INDEX CONCURRENTLY would wait for. */
export async function pollForLock(tryLock: () => Promise<boolean>): Promise<void> {
  for (let waitMs = 5; !(await tryLock()); waitMs = Math.min(250, waitMs * 2)) await sleep(waitMs);
}

/** Says which sessions hold the portal's locks, for someone who wonders what it waits for. */
export async function describeLockHolders(target: ConnectionTarget): Promise<string> {
  const holders = await withClient(
    target,
    (sql) => sql`
      select distinct pid from pg_locks
      where locktype = 'advisory' and granted and classid = hashtext('portico')::oid
        and database = (select oid from pg_database where datname = current_database())`,
    { query_timeout: 2, connect_timeout: 2, cancel_timeout: 1 },
  );
  if (holders.length === 0) return "";
  const pids = holders.map(({ pid }) => pid).join(", ");
  return `The portal's locks are held by PostgreSQL process ${pids}. If a pooler has kept one from an earlier start, end that process with pg_terminate_backend().`;
}
