import { and, eq, inArray, lt, not, or, type SQL, sql } from "drizzle-orm";
import type { HostDb } from "../../foundation/data/host-database";
import { notification } from "../../foundation/data/notifications";
import type { OutboxMessage } from "../../foundation/data/outbox";
import { deliveries, deliverySide, subscriptions } from "../../foundation/data/tables/messages";
import { modules } from "../../foundation/data/tables/modules";
import { tenants } from "../../foundation/data/tables/tenants";
import { hostTenantId } from "../../sdk/database-names";
import type { Envelope } from "./transport";

export type Delivery = typeof deliveries.$inferSelect;

/** Notified with a side that has something due. */
export const deliveriesTopic = "deliveries";

export const anyEvent = "*";

/** Runs a statement that changes rows of `Sys_Deliveries`, and wakes the nodes for those that are due. */
async function andWake(db: HostDb, change: SQL): Promise<number[]> {
  const [row] = await db.execute<{ ids: number[] | null }>(sql`
    with changed as (${change} returning id, ${deliverySide} as side, "runAt")
    select (select json_agg(id) from changed) as ids, count(${notification(deliveriesTopic, sql`side`)})
    from (select distinct side from changed where "runAt" <= now()) due`);
  return row?.ids ?? [];
}

const columns = sql.raw(
  '"messageId", kind, name, "moduleId", "handlerId", "tenantId", payload, depth, "runAt"',
);

/** The state of deliveries. */
export class DeliveryStore {
  constructor(private readonly db: HostDb) {}

  /** One delivery for each subscriber, loaded here or not. An event of an unknown tenant has none. */
  addEvents(envelopes: readonly Envelope[], delaySeconds = 0): Promise<number[]> {
    const rows = envelopes.map(({ tenant, payload, ...rest }) => ({
      ...rest,
      tenant: tenant?.id,
      slug: tenant?.slug,
      payload: JSON.stringify(payload ?? null),
    }));
    return andWake(
      this.db,
      sql`insert into ${deliveries} (${columns})
        select e.id, 'event', e.name, s."moduleId", s."handlerId", t.id, e.payload::json, e.depth, now() + make_interval(secs => ${delaySeconds})
        from json_to_recordset(${JSON.stringify(rows)}::json) e(id uuid, name text, tenant uuid, slug text, payload text, depth int)
        join ${subscriptions} s on s.event in (e.name, ${anyEvent})
        left join lateral (select id from ${tenants} where id = e.tenant or slug = e.slug order by id = e.tenant desc limit 1) t on true
        where e.tenant is null or t.id is not null
        on conflict do nothing`,
    );
  }

  addJobs(messages: readonly Omit<OutboxMessage, "at">[], db = this.db): Promise<number[]> {
    return andWake(
      db,
      sql`insert into ${deliveries} (${columns})
        select m.id, 'job', m.name, split_part(m.name, '.', 1), m.name, t.id, m.payload::json, m.depth, coalesce(m."runAt", now())
        from json_to_recordset(${JSON.stringify(messages)}::json) m(id uuid, name text, "tenantId" uuid, payload text, depth int, "runAt" timestamptz)
        left join ${tenants} t on t.id = m."tenantId"
        where m."tenantId" = ${hostTenantId} or t.id is not null
        on conflict do nothing`,
    );
  }

  /** The tenants (null is the host) for which a scheduled job's last run has not even begun. */
  async sidesBehindOn(jobId: string, db = this.db): Promise<Set<string | null>> {
    const rows = await db
      .selectDistinct({ tenantId: deliveries.tenantId })
      .from(deliveries)
      .where(
        and(
          eq(deliveries.status, "pending"),
          eq(deliveries.name, jobId),
          sql`attempts = 0 and "leasedBy" is null and "runAt" < now() + interval '10 seconds' and payload::text = '{}'`,
        ),
      );
    return new Set(rows.map(({ tenantId }) => tenantId));
  }

  /** Returns how many there were. */
  async remove(where: SQL | undefined): Promise<number> {
    return (await this.db.delete(deliveries).where(where)).count;
  }

  async postpone(
    id: number,
    seconds: number,
    values: Partial<Pick<Delivery, "attempts" | "error">> = {},
  ): Promise<void> {
    await andWake(
      this.db,
      sql`update ${deliveries} set "runAt" = now() + make_interval(secs => ${seconds}), "leasedBy" = null,
        attempts = coalesce(${values.attempts ?? null}::int, attempts), error = coalesce(${values.error ?? null}::text, error)
        where id = ${id} and status = 'pending'`,
    );
  }

  async setAside(
    id: number,
    values: Pick<Delivery, "status" | "error"> & Partial<Pick<Delivery, "attempts">>,
  ): Promise<void> {
    await this.db
      .update(deliveries)
      .set({ ...values, leasedBy: null })
      .where(eq(deliveries.id, id));
  }

  /** Tries these again now, with their full number of attempts. Returns how many there were. */
  async replay(where: SQL | undefined): Promise<number> {
    const change = sql`update ${deliveries} set status = 'pending', attempts = 0, error = null, "runAt" = now() where ${where ?? sql`true`}`;
    return (await andWake(this.db, change)).length;
  }

  /** Resumes what waited for a module that now runs for its tenant. */
  async resumeWaiting(): Promise<void> {
    const canRun = sql`exists (
      select from ${modules} m left join ${tenants} t on t.id = ${deliveries.tenantId}
      where m.id = ${deliveries.moduleId} and m."isEnabled" and m.state = 'Ready' and m."waitingFor" = '{}'
        and not coalesce(t."isSuspended" or t."disabledModules" && array_append(m.requires, m.id), false))`;
    await this.replay(and(eq(deliveries.status, "waiting"), canRun));
  }

  /** A job that waits is kept, since a schedule or a delay may hang on it. So is all that a suspended tenant has. */
  async prune(retentionDays: number): Promise<void> {
    const isOld = lt(deliveries.runAt, sql`now() - make_interval(days => ${retentionDays})`);
    const isLost = or(
      eq(deliveries.status, "parked"),
      and(eq(deliveries.status, "waiting"), eq(deliveries.kind, "event")),
    );
    const isSuspended = sql`exists (select from ${tenants} t where t.id = ${deliveries.tenantId} and t."isSuspended")`;
    await this.remove(and(isOld, isLost, not(isSuspended)));
    // Release 0.1.0 kept one of these beside each delivery.
    await this.db.execute(
      sql`select graphile_worker.complete_jobs(array_agg(id)) from graphile_worker.jobs where task_identifier = 'deliver'`,
    );
  }

  async slugsOf(tenantIds: string[]): Promise<Map<string, string>> {
    const wanted = tenantIds.filter((id) => id !== hostTenantId);
    const rows =
      wanted.length > 0 ? await this.db.select().from(tenants).where(inArray(tenants.id, wanted)) : [];
    return new Map(rows.map(({ id, slug }) => [id, slug]));
  }
}
