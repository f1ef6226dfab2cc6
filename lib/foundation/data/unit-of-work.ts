import { errorCode } from "../base/describe-error";
import { withTimeout } from "../base/with-timeout";
import type { Lease } from "./connection-pool";
import { type ConnectionTarget, fingerprintOf } from "./connection-strings/connection-target";
import { enterAsTenant } from "./enter-as-tenant";
import { refusedIndex, type Statement, toQuery } from "./statement";
import { TenantReader } from "./tenant-reader";

const rollbackMs = 2000;
const inFailedTransaction = "25P02";
// READ COMMITTED, so that reads made after taking a lock see everything committed before the lock was granted.
const beginning: Statement = { text: "begin isolation level read committed", params: [] };

// Temporary tables and cursors outlive a transaction, and the connection's next user may be another tenant.
const ending: Statement[] = ["commit", "discard temp", "close all"].map((text) => ({ text, params: [] }));

/** Runs at the start of each transaction, and may refuse it before any result is handed out. */
export interface WriteGate {
  readonly statement: Statement;
  check(rows: unknown): Promise<void>;
}

export interface UnitOfWorkOptions {
  lease(target: ConnectionTarget): Promise<Lease>;
  readonly tenantId: string;
  readonly isReadOnly: boolean;
  /** Who is behind the work, as JSON for the history triggers. */
  actor(): string;
  gate?(): WriteGate | undefined;
}

interface Transaction {
  readonly lease: Lease;
  /** Sent in the same round trip as the commit. */
  readonly closing: Statement[];
  /** The search path that it began with, or null once a second module has used it. */
  searchPath: string | undefined | null;
}

interface Begun extends Transaction {
  readonly first: { rows: unknown } | { error: unknown };
}

/** One request's database work, as one tenant. A writing unit opens a transaction per database on first use. */
export class UnitOfWork {
  private readonly transactions = new Map<string, Promise<Transaction>>();
  /** The databases that it has begun a transaction in, in that order. */
  readonly targets: ConnectionTarget[] = [];
  private readonly reader: TenantReader | undefined;
  private hasEnded = false;

  constructor(private readonly options: UnitOfWorkOptions) {
    const { isReadOnly, lease, tenantId } = options;
    this.reader = isReadOnly ? new TenantReader(lease, tenantId) : undefined;
  }

  get isReadOnly(): boolean {
    return this.options.isReadOnly;
  }

  isWritingTo(target: ConnectionTarget): boolean {
    return this.transactions.has(fingerprintOf(target));
  }

  async execute(target: ConnectionTarget, statement: Statement): Promise<unknown> {
    this.assertOpen();
    if (this.reader) return this.reader.read(target, statement);
    const open = this.transactions.get(fingerprintOf(target));
    if (open) {
      const transaction = await open;
      this.assertOpen();
      return send(transaction, statement);
    }
    const begun = this.begin(target, statement);
    this.transactions.set(fingerprintOf(target), begun);
    const { first } = await begun;
    if ("error" in first) throw first.error;
    return first.rows;
  }

  /** For a last statement whose result nobody needs, in a database that the unit has used. */
  async executeWithCommit(target: ConnectionTarget, statement: Statement): Promise<void> {
    const open = this.transactions.get(fingerprintOf(target));
    if (open) (await open).closing.push(statement);
    else await this.execute(target, statement);
  }

  /**
   * Commits the databases in reverse order of first use. The first holds the receipt, which must not record work that
   * then fails to commit elsewhere. After a failure, the rest roll back.
   */
  async commit(): Promise<void> {
    const transactions = (await this.end()).reverse();
    try {
      for (const transaction of [...transactions]) {
        await commit(transaction);
        transactions.shift()?.lease.release();
      }
    } finally {
      await Promise.all(transactions.map(({ lease }) => rollBack(lease)));
    }
  }

  async rollback(): Promise<void> {
    await Promise.all((await this.end()).map(({ lease }) => rollBack(lease)));
  }

  private async end(): Promise<Transaction[]> {
    this.hasEnded = true;
    const opened = await Promise.allSettled(this.transactions.values());
    this.transactions.clear();
    return opened.flatMap((result) => (result.status === "fulfilled" ? [result.value] : []));
  }

  private assertOpen(): void {
    if (this.hasEnded) {
      throw new Error(
        "This unit of work has ended. Await every query, and use context.asTenant() for work that runs later.",
      );
    }
  }

  /** The first statement travels with the opening ones. If one of those fails, the server skips it. */
  private async begin(target: ConnectionTarget, first: Statement): Promise<Begun> {
    const { tenantId, actor } = this.options;
    const gate = this.options.gate?.();
    this.targets.push(target);
    const lease = await this.options.lease(target);
    const { searchPath } = first;
    const entry = enterAsTenant(lease, { tenantId, searchPath, actor: actor() });
    const statements = [beginning, entry, ...(gate ? [gate.statement] : []), first];
    try {
      this.assertOpen();
      const results = await sendTogether(lease, statements);
      await gate?.check(results.at(-2));
      return { lease, closing: [], searchPath, first: { rows: results.at(-1) } };
    } catch (error) {
      // The transaction has failed as it would after any later statement, and can no longer commit.
      if (refusedIndex(error) === statements.length - 1)
        return { lease, closing: [], searchPath, first: { error } };
      await rollBack(lease);
      throw error;
    }
  }
}

/** Modules that share a database share its transaction, and each has a search path of its own. */
async function send(transaction: Transaction, statement: Statement): Promise<unknown> {
  const { lease } = transaction;
  const { searchPath } = statement;
  if (searchPath === undefined || searchPath === transaction.searchPath)
    return lease.inTime(toQuery(lease.sql, statement));
  // Rolling back to a savepoint also reverts the search path, so from now on set it for every statement.
  transaction.searchPath = null;
  const setPath = { text: "select set_config('search_path', $1, true)", params: [searchPath] };
  return (await sendTogether(lease, [setPath, statement]))[1];
}

function sendTogether({ sql, inTime }: Lease, statements: Statement[]): Promise<{ command: string }[]> {
  return inTime(sql.batch(statements.map((statement) => toQuery(sql, statement))));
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
