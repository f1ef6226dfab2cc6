import { and, desc, eq, gte, like, type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import type { HostDb } from "../../foundation/data/host-database";
import { tenants } from "../../foundation/data/tables/tenants";
import { usage } from "../../foundation/data/tables/usage";
import { anonymousParty, hostParty } from "../../kernel/fairness/fairness";
import { type ShareName, shareTitles } from "../../kernel/fairness/shares";

const periods = {
  day: { steps: 24, hours: 1 },
  week: { steps: 28, hours: 6 },
  month: { steps: 30, hours: 24 },
};

export const periodSchema = z.enum(["day", "week", "month"]).default("day");
export type Period = keyof typeof periods;

const party = { tenantId: z.uuid().nullable(), name: z.string() };

export const usageSchema = z.object({
  stepHours: z.int(),
  points: z.array(
    z.object({
      at: z.date(),
      requests: z.int(),
      errors: z.int().describe("Answers with a status of 500 or more."),
      jobs: z.int().describe("Jobs and event handlers that succeeded, apart from scheduled jobs."),
      failedJobs: z.int(),
    }),
  ),
  heldBack: z.array(
    z.object({ ...party, share: z.string(), title: z.string(), count: z.int(), lastHour: z.date() }),
  ),
});

export const busiestSchema = z.array(z.object({ ...party, requests: z.int() }));

export type Usage = z.output<typeof usageSchema>;

const total = (where: SQL = sql`true`): SQL<number> =>
  sql`coalesce(sum(${usage.count}) filter (where ${where}), 0)`.mapWith(Number);
const totalOf = (metric: string): SQL<number> => total(eq(usage.metric, metric));

const ofTenant = sql`${tenants.id}::text = ${usage.partyId}`;
const partyColumns = {
  tenantId: tenants.id,
  name: sql<string>`coalesce(${tenants.name}, case ${usage.partyId} when ${hostParty.id} then ${hostParty.name} when ${anonymousParty.id} then ${anonymousParty.name} else 'A deleted tenant' end)`,
};

function stepsOf(period: Period): { start: Date; stepMs: number; steps: number } {
  const { steps, hours } = periods[period];
  const stepMs = hours * 3600_000;
  return { start: new Date((Math.floor(Date.now() / stepMs) - steps + 1) * stepMs), stepMs, steps };
}

/** Of one party, or of all. Steps are aligned to UTC, and the last is still running. */
export async function readUsage(db: HostDb, period: Period, partyId?: string): Promise<Usage> {
  const { start, stepMs, steps } = stepsOf(period);
  const where = and(gte(usage.hour, start), partyId ? eq(usage.partyId, partyId) : undefined);
  const hours = await db
    .select({
      hour: usage.hour,
      requests: totalOf("requests"),
      errors: totalOf("errors"),
      jobs: totalOf("jobs"),
      failedJobs: totalOf("failedJobs"),
    })
    .from(usage)
    .where(where)
    .groupBy(usage.hour);
  const points = Array.from({ length: steps }, (_, step) => {
    const at = new Date(start.getTime() + step * stepMs);
    const within = hours.filter(({ hour }) => hour >= at && hour.getTime() < at.getTime() + stepMs);
    const sum = (name: "requests" | "errors" | "jobs" | "failedJobs"): number =>
      within.reduce((count, row) => count + row[name], 0);
    return {
      at,
      requests: sum("requests"),
      errors: sum("errors"),
      jobs: sum("jobs"),
      failedJobs: sum("failedJobs"),
    };
  });
  const lastHour = sql`max(${usage.hour})`.mapWith(usage.hour);
  const held = await db
    .select({ ...partyColumns, metric: usage.metric, count: total(), lastHour })
    .from(usage)
    .leftJoin(tenants, ofTenant)
    .where(and(where, like(usage.metric, "held:%")))
    .groupBy(usage.partyId, tenants.id, usage.metric)
    .orderBy(desc(lastHour), desc(total()))
    .limit(10);
  const heldBack = held.map(({ metric, ...row }) => {
    const share = metric.slice("held:".length) as ShareName;
    return { ...row, share, title: shareTitles[share]?.title ?? share };
  });
  return { stepHours: periods[period].hours, points, heldBack };
}

export function readBusiest(db: HostDb, period: Period): Promise<z.output<typeof busiestSchema>> {
  return db
    .select({ tenantId: tenants.id, name: tenants.name, requests: total() })
    .from(usage)
    .innerJoin(tenants, ofTenant)
    .where(and(gte(usage.hour, stepsOf(period).start), eq(usage.metric, "requests")))
    .groupBy(tenants.id)
    .orderBy(desc(total()), tenants.slug)
    .limit(8);
}
