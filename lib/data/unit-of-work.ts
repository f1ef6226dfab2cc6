import type { ISql } from "postgres";
import { withTimeout } from "../base/with-timeout";
import { tenantSetting } from "../sdk/database-names";
import type { Borrower } from "./connection-budget";
import type { ConnectionPool, Lease } from "./connection-pool";
import { type ConnectionTarget, fingerprintOf } from "./connection-strings/connection-target";

const rollbackMs = 2000;

export interface Statement {
  readonly text: string;
  readonly params: unknown[];
  readonly rowsAsArrays: boolean;
}

export interface UnitOfWorkOptions {
  readonly pool: ConnectionPool;
  readonly borrower: Borrower;
  readonly tenantId: string;
  readonly isReadOnly: boolean;
  /** Who is behind the work, as JSON for the history triggers. */
  actor(): string;
  /** Runs in each new transaction before anything else does, and may refuse it. */
  onBegin?(sql: ISql): Promise<void>;
}

/**
 * One request's database work, as one tenant. A writing unit opens a transaction per database on first
 * use. A read-only unit sends each statement as a transaction of its own, which under READ COMMITTED
 * sees the same rows, takes one round trip, and holds no connection while a page streams.
 */
export class UnitOfWork {
  private readonly transactions = new Map<string, Promise<Lease>>();
  /** The databases that it has begun a transaction in, in that order. */
  readonly targets: ConnectionTarget[] = [];
  private hasEnded = false;

  constructor(private readonly options: UnitOfWorkOptions) {}

  get isReadOnly(): boolean {
    return this.options.isReadOnly;
  }

  isWritingTo(target: ConnectionTarget): boolean {
    return this.transactions.has(fingerprintOf(target));
  }

  async execute(target: ConnectionTarget, statement: Statement): Promise<unknown> {
    this.assertOpen();
    if (this.isReadOnly) return this.read(target, statement);
    const key = fingerprintOf(target);
    const transaction = this.transactions.get(key) ?? this.begin(target);
    this.transactions.set(key, transaction);
    const { sql, inTime } = await transaction;
    this.assertOpen();
    return inTime(toQuery(sql, statement));
  }

  /**
   * Commits each database, the first used last: that one has the receipt, and must not say that work
   * is done which then fails elsewhere. After a failure the rest roll back.
   */
  async commit(): Promise<void> {
    const leases = (await this.end()).reverse();
    try {
      for (const lease of [...leases]) {
        const { command } = await lease.inTime(lease.sql.unsafe("commit"));
        if (command !== "COMMIT") {
          throw new Error(
            "Nothing was saved: a query failed and its error was swallowed. Wrap it in db.transaction() to go on after it.",
          );
        }
        leases.shift()?.release();
      }
    } finally {
      await Promise.all(leases.map(rollBack));
    }
  }

  async rollback(): Promise<void> {
    await Promise.all((await this.end()).map(rollBack));
  }

  private async end(): Promise<Lease[]> {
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

  private read(target: ConnectionTarget, statement: Statement): Promise<unknown> {
    const { pool, borrower, tenantId } = this.options;
    const send = async ({ sql, role }: Lease): Promise<unknown> => {
      const [, rows] = await sql.batch([
        sql`select set_config('role', ${role}, true), set_config(${tenantSetting}, ${tenantId}, true),
          set_config('transaction_read_only', 'on', true)`,
        toQuery(sql, statement),
      ]);
      return rows;
    };
    return pool.use(target, (lease) => lease.inTime(send(lease)), borrower);
  }

  private async begin(target: ConnectionTarget): Promise<Lease> {
    const { pool, borrower, tenantId, actor, onBegin } = this.options;
    this.targets.push(target);
    const lease = await pool.lease(target, borrower);
    try {
      await lease.inTime(Promise.all([beginAsTenant(lease, tenantId, actor()), onBegin?.(lease.sql)]));
      return lease;
    } catch (error) {
      await rollBack(lease);
      throw error;
    }
  }
}

/** The role and the tenant last for this transaction only, so nothing is left on the connection. */
export async function beginAsTenant({ sql, role }: Lease, tenantId: string, actor = ""): Promise<void> {
  await Promise.all([
    sql.unsafe("begin"),
    sql`select set_config('role', ${role}, true), set_config(${tenantSetting}, ${tenantId}, true),
      set_config('portico.actor', ${actor}, true)`,
  ]);
}

export async function rollBack(lease: Lease): Promise<void> {
  // Closing a connection rolls back too, and is the only way while a query hangs on it.
  await withTimeout(lease.sql.unsafe("rollback"), rollbackMs, () => new Error("Timed out")).then(
    lease.release,
    lease.abandon,
  );
}

function toQuery(sql: ISql, { text, params, rowsAsArrays }: Statement): ReturnType<ISql["unsafe"]> {
  // A prepared `select *` would fail once after a migration adds a column.
  const prepare = !/\*(?!\))/.test(text);
  const query = sql.unsafe(text, params as never[], { prepare, simple: false } as { prepare: boolean });
  return (rowsAsArrays ? query.values() : query) as typeof query;
}
