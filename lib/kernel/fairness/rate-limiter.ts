import { lt, sql } from "drizzle-orm";
import { sha256 } from "../../foundation/base/sha256";
import type { HostDb } from "../../foundation/data/host-database";
import { rateWindows } from "../../foundation/data/tables/usage";

interface Grant {
  left: number;
  /** The minute has no more to give. */
  readonly isLast: boolean;
  readonly endsAt: number;
}

const batchesPerMinute = 50;

// A new limit starts a new minute, since batches of the old one's size would count wrongly against it.
const keyOf = (caller: string, limit: number): string => `${caller} ${limit}`;

/**
 * Counts calls for a minute from the first, across all nodes. A node takes 2% of the limit from the database at a
 * time, so the limit is never passed, and falls short by at most what the other nodes have taken and not used.
 */
export class RateLimiter {
  private readonly grants = new Map<string, Grant>();
  private readonly asking = new Map<string, Promise<void>>();

  constructor(private readonly db: HostDb) {}

  /** Undefined if the call may go on, and otherwise the seconds until it may. */
  async take(caller: string, limit: number): Promise<number | undefined> {
    const key = keyOf(caller, limit);
    for (;;) {
      const grant = this.grants.get(key);
      const msLeft = (grant?.endsAt ?? 0) - Date.now();
      if (grant && msLeft > 0 && grant.left > 0) return void grant.left--;
      if (grant?.isLast && msLeft > 0) return Math.ceil(msLeft / 1000);
      const asked = this.asking.get(key) ?? this.ask(key, limit).finally(() => this.asking.delete(key));
      this.asking.set(key, asked);
      await asked;
    }
  }

  /** Whether this node already knows that `take` would refuse. It counts nothing. */
  isUsedUp(caller: string, limit: number): boolean {
    const grant = this.grants.get(keyOf(caller, limit));
    return grant?.isLast === true && grant.left <= 0 && grant.endsAt > Date.now();
  }

  async prune(): Promise<void> {
    for (const [key, { endsAt }] of this.grants) if (endsAt <= Date.now()) this.grants.delete(key);
    await this.db.delete(rateWindows).where(lt(rateWindows.endsAt, sql`now()`));
  }

  private async ask(key: string, limit: number): Promise<void> {
    const batch = Math.ceil(limit / batchesPerMinute);
    const isOver = lt(rateWindows.endsAt, sql`now()`);
    const [{ taken, msLeft } = { taken: 0, msLeft: 0 }] = await this.db
      .insert(rateWindows)
      .values({ key: sha256(key), taken: batch, endsAt: sql`now() + interval '1 minute'` })
      .onConflictDoUpdate({
        target: rateWindows.key,
        set: {
          taken: sql`excluded.taken + case when ${isOver} then 0 else ${rateWindows.taken} end`,
          endsAt: sql`case when ${isOver} then excluded."endsAt" else ${rateWindows.endsAt} end`,
        },
      })
      .returning({
        taken: rateWindows.taken,
        msLeft: sql<number>`ceil(1000 * extract(epoch from ${rateWindows.endsAt} - now()))::int`,
      });
    const left = Math.min(batch, limit - (taken - batch));
    this.grants.set(key, { left, isLast: taken >= limit, endsAt: Date.now() + msLeft });
  }
}
