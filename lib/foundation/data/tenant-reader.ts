import type { Lease } from "./connection-pool";
import { type ConnectionTarget, fingerprintOf } from "./connection-strings/connection-target";
import { enterAsTenant } from "./enter-as-tenant";
import { refusedIndex, type Statement, toQuery } from "./statement";

interface Read {
  readonly statement: Statement;
  resolve(rows: unknown): void;
  reject(error: unknown): void;
}

/**
 * Reads as one tenant without keeping a transaction open, which under READ COMMITTED sees the same
 * rows and holds no connection while a page streams. A module's reads that start together share a round trip.
 */
export class TenantReader {
  private readonly gathering = new Map<string, Read[]>();

  constructor(
    private readonly lease: (target: ConnectionTarget) => Promise<Lease>,
    private readonly tenantId: string,
  ) {}

  read(target: ConnectionTarget, statement: Statement): Promise<unknown> {
    return new Promise((resolve, reject) => {
      const key = `${fingerprintOf(target)} ${statement.searchPath}`;
      const reads = this.gathering.get(key) ?? [];
      if (reads.push({ statement, resolve, reject }) > 1) return;
      this.gathering.set(key, reads);
      void this.sendOnceConnected(target, key, reads);
    });
  }

  private async sendOnceConnected(target: ConnectionTarget, key: string, reads: Read[]): Promise<void> {
    let lease: Lease | undefined;
    try {
      lease = await this.lease(target).finally(() => this.gathering.delete(key));
      await this.send(lease, reads);
    } catch (error) {
      for (const { reject } of reads) reject(error);
    } finally {
      lease?.release();
    }
  }

  private async send(lease: Lease, reads: readonly Read[]): Promise<void> {
    const { sql, inTime } = lease;
    const statements = reads.map(({ statement }) => statement);
    const entry = enterAsTenant(lease, { tenantId: this.tenantId, searchPath: statements[0]?.searchPath });
    try {
      const [, ...results] = await inTime(
        sql.batch([entry, ...statements].map((each) => toQuery(sql, each))),
      );
      for (const [index, { resolve }] of reads.entries()) resolve(results[index]);
    } catch (error) {
      // One bad query must not fail the other queries in its batch.
      const refused = reads[(refusedIndex(error) ?? 0) - 1];
      if (!refused) throw error;
      refused.reject(error);
      const others = reads.filter((each) => each !== refused);
      if (others.length > 0) await this.send(lease, others);
    }
  }
}
