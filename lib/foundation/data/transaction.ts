import { errorCode } from "../base/describe-error";
import { withTimeout } from "../base/with-timeout";
import type { Lease } from "./connection-pool";
import { type Statement, toQuery } from "./statement";

const rollbackMs = 2000;
const inFailedTransaction = "25P02";

// Temporary tables and cursors outlive a transaction, and the connection's next user may be another tenant.
const ending: Statement[] = ["commit", "discard temp", "close all"].map((text) => ({ text, params: [] }));

export interface Transaction {
  readonly lease: Lease;
  /** Sent in the same round trip as the commit. */
  readonly closing: Statement[];
  /** The search path that it began with, or null once a second module has used it. */
  searchPath: string | undefined | null;
}

/** Modules that share a database share its transaction, and each has a search path of its own. */
export async function send(transaction: Transaction, statement: Statement): Promise<unknown> {
  const { lease } = transaction;
  const { searchPath } = statement;
  if (searchPath === undefined || searchPath === transaction.searchPath)
    return lease.inTime(toQuery(lease.sql, statement));
  // Rolling back to a savepoint also reverts the search path, so from now on set it for every statement.
  transaction.searchPath = null;
  const setPath = { text: "select set_config('search_path', $1, true)", params: [searchPath] };
  return (await sendTogether(lease, [setPath, statement]))[1];
}

export function sendTogether(
  { sql, inTime }: Lease,
  statements: Statement[],
): Promise<{ command: string }[]> {
  return inTime(sql.batch(statements.map((statement) => toQuery(sql, statement))));
}

export async function commitInTurn(earlier: Promise<void>, open: Promise<Transaction[]>): Promise<void> {
  const transactions = (await open).reverse();
  try {
    await earlier;
    for (const transaction of [...transactions]) {
      await commit(transaction);
      transactions.shift()?.lease.release();
    }
  } finally {
    await Promise.all(transactions.map(({ lease }) => rollBack(lease)));
  }
}

async function commit({ lease, closing }: Transaction): Promise<void> {
  const results = await sendTogether(lease, [...closing, ...ending]).catch((error: unknown) =>
    errorCode(error) === inFailedTransaction ? [] : Promise.reject(error),
  );
  if (results.at(-ending.length)?.command === "COMMIT") return;
  throw new Error(
    "Nothing was saved: a query failed and its error was swallowed. Wrap it in db.transaction() to go on after it.",
  );
}

export async function rollBack(lease: Lease): Promise<void> {
  // Closing a connection rolls back too, and is the only way while a query hangs on it.
  await withTimeout(lease.sql.unsafe("rollback"), rollbackMs, () => new Error("Timed out")).then(
    lease.release,
    lease.abandon,
  );
}
