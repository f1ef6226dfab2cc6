import { and, eq, getTableColumns, inArray, isNull, type SQL, sql } from "drizzle-orm";
import type { HostDb } from "../../foundation/data/host-database";
import { deliveries, deliverySide, isPending } from "../../foundation/data/tables/messages";
import type { Delivery } from "./delivery-store";

/** A node that dies gives its deliveries up after this long. */
export const leaseSeconds = 10;

const leaseEnd = sql`now() + make_interval(secs => ${leaseSeconds})`;

/** With how long it had been due. */
export type LeasedDelivery = Delivery & { readonly lateSeconds: number };

export const handlerOf = ({ moduleId, handlerId }: Delivery): string => `${moduleId} ${handlerId}`;

const isNoneOf = (handlers: readonly string[]): SQL =>
  sql`not ${JSON.stringify(handlers)}::jsonb ? ("moduleId" || ' ' || "handlerId")`;

/** Hands each due delivery to one node at a time. */
export class DeliveryLeases {
  constructor(
    private readonly db: HostDb,
    private readonly nodeId: string,
  ) {}

  /** Steps through the index from side to side, so a backlog costs no more than one row does. */
  async findDueSides(): Promise<string[]> {
    const first = (after: SQL): SQL =>
      sql`select ${deliverySide} as side, "runAt" from ${deliveries} where ${isPending} and ${after} order by 1, 2 limit 1`;
    const rows = await this.db.execute<{ side: string }>(sql`
      with recursive heads as (
        (${first(sql`true`)})
        union all select next.* from heads, lateral (${first(sql`${deliverySide} > heads.side`)}) next
      ) select side from heads where "runAt" <= now()`);
    return rows.map(({ side }) => side);
  }

  /** A side's oldest, but for those of some handlers. */
  takeDue(side: string, count: number, exceptHandlers: readonly string[]): Promise<LeasedDelivery[]> {
    const due = sql`select id from ${deliveries}
      where ${isPending} and ${deliverySide} = ${side} and "runAt" <= now() and ${isNoneOf(exceptHandlers)}
      order by "runAt" limit ${count} for update skip locked`;
    return this.take(sql`id = any(array(${due}))`);
  }

  /** Ahead of their time. */
  takeEarly(ids: number[]): Promise<LeasedDelivery[]> {
    return this.take(and(inArray(deliveries.id, ids), isPending, isNull(deliveries.leasedBy)));
  }

  async renew(ids: number[]): Promise<void> {
    const isOwn = and(inArray(deliveries.id, ids), eq(deliveries.leasedBy, this.nodeId));
    await this.db.update(deliveries).set({ runAt: leaseEnd }).where(isOwn);
  }

  /** At start-up, when whatever is leased to this node is from before. */
  async releaseAll(): Promise<void> {
    await this.db
      .update(deliveries)
      .set({ runAt: sql`now()`, leasedBy: null })
      .where(eq(deliveries.leasedBy, this.nodeId));
  }

  private take(where: SQL | undefined): Promise<LeasedDelivery[]> {
    // A subquery still sees the row as it was before this statement.
    const lateSeconds = sql<number>`(select extract(epoch from now() - old_row."runAt")::float from ${deliveries} old_row where old_row.id = ${deliveries}.id)`;
    return this.db
      .update(deliveries)
      .set({ runAt: leaseEnd, leasedBy: this.nodeId })
      .where(where)
      .returning({ ...getTableColumns(deliveries), lateSeconds });
  }
}
