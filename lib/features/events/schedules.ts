import { randomUUID } from "node:crypto";
import { Cron } from "croner";
import { and, eq, lte, notInArray, sql } from "drizzle-orm";
import { describeError } from "../../foundation/base/describe-error";
import type { HostDb } from "../../foundation/data/host-database";
import { schedules } from "../../foundation/data/tables/messages";
import { tenants } from "../../foundation/data/tables/tenants";
import { type ContributionKind, checkOwnIds } from "../../kernel/loader/contribution-kind";
import type { Generation } from "../../kernel/loader/generation";
import { hostTenantId } from "../../sdk/database-names";
import type { DeliveryStore } from "./delivery-store";
import { jobsOf } from "./recipients";

function nextRun({ cron, timeZone = "UTC" }: { cron: string; timeZone?: string }): Date | null {
  return new Cron(cron, { timezone: timeZone }).nextRun();
}

export const jobKind: ContributionKind = {
  check(module) {
    checkOwnIds(
      module,
      "job",
      jobsOf(module).map(({ id }) => id),
    );
    for (const { id, schedule } of jobsOf(module)) {
      try {
        if (schedule) nextRun(schedule);
      } catch (error) {
        throw new Error(`The job "${id}" has a malformed schedule: ${describeError(error)}`);
      }
    }
  },
  async commit(module, transaction) {
    const rows = jobsOf(module).flatMap(({ id, schedule }) =>
      schedule
        ? [
            {
              jobId: id,
              moduleId: module.id,
              cron: schedule.cron,
              timeZone: schedule.timeZone ?? "UTC",
              side: schedule.side ?? null,
              nextAt: nextRun(schedule),
            },
          ]
        : [],
    );
    await transaction.delete(schedules).where(
      and(
        eq(schedules.moduleId, module.id),
        notInArray(
          schedules.jobId,
          rows.map(({ jobId }) => jobId),
        ),
      ),
    );
    for (const row of rows) {
      // An update that leaves the schedule alone must not skip a run that is due.
      const setWhere = sql`(${schedules.cron}, ${schedules.timeZone}, ${schedules.side}) is distinct from (excluded.cron, excluded."timeZone", excluded.side)`;
      await transaction
        .insert(schedules)
        .values(row)
        .onConflictDoUpdate({ target: schedules.jobId, set: row, setWhere });
    }
  },
};

/** Queues each job that is due, once for each side. Runs that were missed, in any outage, become one. */
export async function queueDueJobs(db: HostDb, store: DeliveryStore, generation: Generation): Promise<void> {
  const isDue = lte(schedules.nextAt, new Date());
  if ((await db.$count(schedules, isDue)) === 0) return;
  await db.transaction(async (transaction) => {
    const due = await transaction.select().from(schedules).where(isDue).for("update", { skipLocked: true });
    const active = await transaction.select().from(tenants).where(eq(tenants.isSuspended, false));
    for (const schedule of due) {
      const { jobId, moduleId, side } = schedule;
      const sides = [...(side === "tenant" ? [] : [null]), ...(side === "host" ? [] : active)];
      const behind = await store.sidesBehindOn(jobId, transaction);
      const messages = sides
        .filter(
          (tenant) => generation.find(moduleId, tenant?.disabledModules) && !behind.has(tenant?.id ?? null),
        )
        .map((tenant) => ({
          id: randomUUID(),
          tenantId: tenant?.id ?? hostTenantId,
          name: jobId,
          payload: "{}",
          depth: 0,
          runAt: null,
        }));
      await store.addJobs(messages, transaction);
      await transaction
        .update(schedules)
        .set({ nextAt: nextRun(schedule) })
        .where(eq(schedules.jobId, jobId));
    }
  });
}
