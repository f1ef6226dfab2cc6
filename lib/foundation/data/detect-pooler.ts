import type { Sql } from "postgres";
import { describeError, errorCode } from "../base/describe-error";
import type { ConnectionTarget } from "./connection-strings/connection-target";
import { withClient } from "./open-client";

const rounds = 3;
const turnSeconds = 3;

/** Detects a pooler or proxy: the process id it reports at connection differs from the real backend's. */
export async function isDirect(sql: Sql): Promise<boolean> {
  const rows = await sql.unsafe("select pg_backend_pid() as pid");
  return rows[0]?.pid === rows.state.pid;
}

/**
 * Whether the address is a pooler in transaction mode: a second client then gets the first client's server session, or
 * the first client's session changes. The probe leaves no session state behind.
 */
export function poolsTransactions(target: ConnectionTarget, first: Sql): Promise<boolean> {
  const sessionOf = async (sql: Pick<Sql, "unsafe">): Promise<number> =>
    (await sql.unsafe("select pg_backend_pid() as pid"))[0]?.pid;
  const compare = async (second: Sql): Promise<boolean> => {
    const own = await sessionOf(first);
    for (let round = 0; round < rounds; round++) {
      const isShared = await second.begin(
        async (other) => (await sessionOf(other)) === own || (await sessionOf(first)) !== own,
      );
      if (isShared) return true;
    }
    return false;
  };
  return withClient(target, compare, { query_timeout: turnSeconds, cancel_timeout: 1 }).catch(
    (error: unknown) => {
      // A timeout means that the first client still holds the only free session, so this is session pooling.
      if (errorCode(error) === "QUERY_TIMEOUT") return false;
      if (/statement pooling/.test(describeError(error))) return true;
      throw error;
    },
  );
}
