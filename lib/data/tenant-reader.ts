import { tenantSetting } from "../sdk/database-names";
import type { Borrower } from "./connection-budget";
import type { ConnectionPool, Lease } from "./connection-pool";
import type { ConnectionTarget } from "./connection-strings/connection-target";
import { refusedIndex, type Statement, toQuery } from "./statement";

interface Read {
  readonly statement: Statement;
  resolve(rows: unknown): void;
  reject(error: unknown): void;
}

/**
 * Reads as one tenant without keeping a transaction open, which under READ COMMITTED sees the same
 * rows and holds no connection while a page streams. Reads that start together share a round trip.
 */
export class TenantReader {
  private readonly gathering = new Map<ConnectionTarget, Read[]>();

  constructor(
    private readonly pool: ConnectionPool,
    private readonly borrower: Borrower,
    private readonly tenantId: string,
  ) {}

  read(target: ConnectionTarget, statement: Statement): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const reads = this.gathering.get(target) ?? [];
      if (reads.push({ statement, resolve, reject }) > 1) return;
      this.gathering.set(target, reads);
      void this.sendOnceConnected(target, reads);
    });
  }

  private async sendOnceConnected(target: ConnectionTarget, reads: Read[]): Promise<void> {
    let lease: Lease | undefined;
    try {
      lease = await this.pool.lease(target, this.borrower).finally(() => this.gathering.delete(target));
      await this.send(lease, reads);
    } catch (error) {
      for (const { reject } of reads) reject(error);
    } finally {
      lease?.release();
    }
  }

  private async send(lease: Lease, reads: readonly Read[]): Promise<void> {
    const { sql, role, inTime } = lease;
    try {
      const [, ...results] = await inTime(
        sql.batch([
          sql`select set_config('role', ${role}, true), set_config(${tenantSetting}, ${this.tenantId}, true),
            set_config('transaction_read_only', 'on', true)`,
          ...reads.map(({ statement }) => toQuery(sql, statement)),
        ]),
      );
      for (const [index, { resolve }] of reads.entries()) resolve(results[index]);
    } catch (error) {
      // One bad query must not fail those that merely travelled with it.
      const refused = reads[(refusedIndex(error) ?? 0) - 1];
      if (!refused) throw error;
      refused.reject(error);
      const others = reads.filter((each) => each !== refused);
      if (others.length > 0) await this.send(lease, others);
    }
  }
}
