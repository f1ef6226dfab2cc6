import { and, eq, inArray, lt, ne, type SQL, sql } from "drizzle-orm";
import type { HostDb } from "../../foundation/data/host-database";
import type { OutboxMessage } from "../../foundation/data/outbox";
import { deliveries, subscriptions } from "../../foundation/data/tables/messages";
import { modules } from "../../foundation/data/tables/modules";
import { type TenantRecord, tenants } from "../../foundation/data/tables/tenants";
import type { Task } from "../../foundation/jobs/job-queue";
import { hostTenantId } from "../../sdk/database-names";
import type { Envelope } from "./transport";

export type Delivery = typeof deliveries.$inferSelect;

export const deliver: Task<{ id: number }> = { name: "deliver" };

export const anyEvent = "*";

/** Runs a statement that returns rows of `Sys_Deliveries`, and gives each a job at its time, all or nothing. */
async function withJobs(db: HostDb, change: SQL): Promise<number[]> {
  const [row] = await db.execute<{ ids: number[] | null }>(sql`
    with changed as (${change} returning id, "runAt")
    select (select json_agg(id) from changed) as ids, count(*) from graphile_worker.add_jobs(array(
      select row(${deliver.name}, json_build_object('id', id), null, "runAt", 1000, 'deliver ' || id, null, null)::graphile_worker.job_spec from changed
    ))`);
  return row?.ids ?? [];
}

const columns = sql.raw(
  '"messageId", kind, name, "moduleId", "handlerId", "tenantId", payload, depth, "runAt"',
);

/** The state of deliveries. When each is tried is up to its job. */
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
    return withJobs(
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
    return withJobs(
      db,
      sql`insert into ${deliveries} (${columns})
        select m.id, 'job', m.name, split_part(m.name, '.', 1), m.name, t.id, m.payload::json, m.depth, coalesce(m."runAt", now())
        from json_to_recordset(${JSON.stringify(messages)}::json) m(id uuid, name text, "tenantId" uuid, payload text, depth int, "runAt" timestamptz)
        left join ${tenants} t on t.id = m."tenantId"
        where m."tenantId" = ${hostTenantId} or t.id is not null
        on conflict do nothing`,
    );
  }

  async find(id: number): Promise<{ delivery: Delivery; tenant: TenantRecord | null } | undefined> {
    const [row] = await this.db
      .select({ delivery: deliveries, tenant: tenants })
      .from(deliveries)
      .leftJoin(tenants, eq(tenants.id, deliveries.tenantId))
      .where(and(eq(deliveries.id, id), eq(deliveries.status, "pending")));
    return row;
  }

  /** Returns how many there were. */
  async remove(where: SQL | undefined): Promise<number> {
    const removed = await this.db.execute(sql`
      with removed as (delete from ${deliveries} where ${where ?? sql`true`} returning id)
      select graphile_worker.remove_job('deliver ' || id) is null from removed`);
    return removed.length;
  }

  async postpone(
    id: number,
    seconds: number,
    values: Partial<Pick<Delivery, "attempts" | "error">> = {},
  ): Promise<void> {
    await withJobs(
      this.db,
      sql`update ${deliveries} set "runAt" = now() + make_interval(secs => ${seconds}),
        attempts = coalesce(${values.attempts ?? null}::int, attempts), error = coalesce(${values.error ?? null}::text, error)
        where id = ${id} and status = 'pending'`,
    );
  }

  async setAside(
    id: number,
    values: Pick<Delivery, "status" | "error"> & Partial<Pick<Delivery, "attempts">>,
  ): Promise<void> {
    await this.db.update(deliveries).set(values).where(eq(deliveries.id, id));
  }

  /** Tries these again now, with their full number of attempts. Returns how many there were. */
  async replay(where: SQL | undefined): Promise<number> {
    const change = sql`update ${deliveries} set status = 'pending', attempts = 0, error = null, "runAt" = now() where ${where ?? sql`true`}`;
    return (await withJobs(this.db, change)).length;
  }

  /** Resumes what waited for a module that now runs for its tenant. */
  async resumeWaiting(): Promise<void> {
    const canRun = sql`exists (
      select from ${modules} m left join ${tenants} t on t.id = ${deliveries.tenantId}
      where m.id = ${deliveries.moduleId} and m."isEnabled" and m.state = 'Ready' and m."waitingFor" = '{}'
        and not coalesce(t."isSuspended" or t."disabledModules" && array_append(m.requires, m.id), false))`;
    await this.replay(and(eq(deliveries.status, "waiting"), canRun));
  }

  async prune(retentionDays: number): Promise<void> {
    const isOld = lt(deliveries.runAt, sql`now() - make_interval(days => ${retentionDays})`);
    await this.remove(and(ne(deliveries.status, "pending"), isOld));
  }

  async slugsOf(tenantIds: string[]): Promise<Map<string, string>> {
    const wanted = tenantIds.filter((id) => id !== hostTenantId);
    const rows =
      wanted.length > 0 ? await this.db.select().from(tenants).where(inArray(tenants.id, wanted)) : [];
    return new Map(rows.map(({ id, slug }) => [id, slug]));
  }
}
