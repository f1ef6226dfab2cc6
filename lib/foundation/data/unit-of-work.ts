import type { Lease } from "./connection-pool";
import { type ConnectionTarget, fingerprintOf } from "./connection-strings/connection-target";
import { enterAsTenant } from "./enter-as-tenant";
import { refusedIndex, type Statement } from "./statement";
import { TenantReader } from "./tenant-reader";
import { commitInTurn, rollBack, send, sendTogether, type Transaction } from "./transaction";

// READ COMMITTED, so that reads made after taking a lock see everything committed before the lock was granted.
const beginning: Statement = { text: "begin isolation level read committed", params: [] };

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
  private atomicBlocks = 0;
  private committed: Promise<void> = Promise.resolve();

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
      // It may have been committed meanwhile, and its connection must not be used after that.
      const isCurrent = this.transactions.get(fingerprintOf(target)) === open;
      return isCurrent ? send(transaction, statement) : this.execute(target, statement);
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
  commit(): Promise<void> {
    this.hasEnded = true;
    return this.commitOpen();
  }

  /** Commits, and goes on with no connection. If that fails, so does every later commit. */
  async commitSoFar(): Promise<void> {
    this.assertOpen();
    if (this.atomicBlocks > 0 && this.transactions.size > 0) {
      throw new Error(
        "callOutside() cannot commit inside db.transaction(), a seed, a local event's handler or a contract. Queue a job for the call.",
      );
    }
    await this.commitOpen();
  }

  /** Runs a block whose caller relies on committing, or rolling back, all of it. */
  async atomically<T>(block: () => Promise<T>): Promise<T> {
    this.atomicBlocks += 1;
    try {
      return await block();
    } finally {
      this.atomicBlocks -= 1;
    }
  }

  async rollback(): Promise<void> {
    this.hasEnded = true;
    await Promise.all((await this.takeOpen()).map(({ lease }) => rollBack(lease)));
  }

  private commitOpen(): Promise<void> {
    this.committed = commitInTurn(this.committed, this.takeOpen());
    return this.committed;
  }

  /** In the order in which their databases were first used, an earlier commit notwithstanding. */
  private async takeOpen(): Promise<Transaction[]> {
    const open = this.targets.flatMap((target) => this.transactions.get(fingerprintOf(target)) ?? []);
    this.transactions.clear();
    return (await Promise.allSettled(open)).flatMap((result) =>
      result.status === "fulfilled" ? [result.value] : [],
    );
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
    if (!this.targets.some((each) => fingerprintOf(each) === fingerprintOf(target)))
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
