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
