import type { Sql } from "postgres";
import { describeError, errorCode } from "../base/describe-error";
import type { ConnectionTarget } from "./connection-strings/connection-target";
import { withClient } from "./open-client";

const rounds = 3;
const turnSeconds = 3;

/** A pooler or a proxy makes up the process id that it greets a client with. */
export async function isDirect(sql: Sql): Promise<boolean> {
  const rows = await sql.unsafe("select pg_backend_pid() as pid");
  return rows[0]?.pid === rows.state.pid;
}

/**
 * Whether the address is a pooler that lends its sessions for one transaction at a time. Then a second
 * client gets the first one's session, or the first gets another. Nothing is left on any of them.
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
      // With every session taken, the second client waits: the first has kept its own.
      if (errorCode(error) === "QUERY_TIMEOUT") return false;
      if (/statement pooling/.test(describeError(error))) return true;
      throw error;
    },
  );
}
