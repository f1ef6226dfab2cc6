import { lt, sql } from "drizzle-orm";
import { addTo } from "../../foundation/base/add-to";
import type { HostDb } from "../../foundation/data/host-database";
import { usage } from "../../foundation/data/tables/usage";
import type { Metric, Party } from "../../kernel/fairness/fairness";

const retentionDays = 31;

/** Counts in memory, and adds to the hour's rows in one statement now and then. */
export class UsageMeter {
  private unsaved = new Map<string, number>();
  /** Since this node started, by party and share. */
  readonly heldBack = new Map<string, { name: string; share: string; count: number }>();

  constructor(private readonly db: HostDb) {}

  record({ id, name }: Party, metric: Metric): void {
    const key = `${id} ${metric}`;
    addTo(this.unsaved, key, 1);
    if (!metric.startsWith("held:")) return;
    const count = (this.heldBack.get(key)?.count ?? 0) + 1;
    this.heldBack.set(key, { name, share: metric.slice("held:".length), count });
  }

  async save(): Promise<void> {
    const counts = this.unsaved;
    if (counts.size === 0) return;
    this.unsaved = new Map();
    try {
      // In order, so that two nodes cannot deadlock on each other's rows.
      await this.db.execute(sql`
        insert into ${usage} ("partyId", hour, metric, count)
        select split_part(key, ' ', 1), date_trunc('hour', now(), 'UTC'), split_part(key, ' ', 2), value::bigint
        from json_each_text(${JSON.stringify(Object.fromEntries(counts))}::json) order by key
        on conflict ("partyId", hour, metric) do update set count = ${usage.count} + excluded.count`);
    } catch (error) {
      for (const [key, count] of counts) addTo(this.unsaved, key, count);
      throw error;
    }
  }

  async prune(): Promise<void> {
    await this.db.delete(usage).where(lt(usage.hour, sql`now() - make_interval(days => ${retentionDays})`));
  }
}
