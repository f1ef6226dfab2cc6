import { and, eq, inArray, isNull, lt, or } from "drizzle-orm";
import { type Context, defineJob, jobQueue } from "portico-portal/sdk";
import { z } from "zod";
import { database, runs, workflows } from "../schema";
import { nextTick } from "./check-definition";
import { advanceJob, readDefinition } from "./run-state";
import { schedule, tickJob } from "./triggers";

const overdueMs = 60_000;
const againMs = 15 * 60_000;
const batchSize = 200;

/**
 * The tables say what is due, and a job is only a reminder. This queues another for whatever is overdue.
 * If the first was merely slow, the turn or the stamp makes the second void.
 */
export const recover = defineJob({
  id: "workflows.recover",
  input: z.object({}),
  schedule: { cron: "* * * * *" },
  run: (_, context) => recoverRuns(context).then(() => recoverSchedules(context)),
});

async function recoverRuns({ services }: Context): Promise<void> {
  const db = services.get(database);
  const overdue = db
    .select({ id: runs.id })
    .from(runs)
    .where(and(lt(runs.dueAt, new Date(Date.now() - overdueMs)), eq(runs.dueTurn, runs.turn)))
    .orderBy(runs.dueAt)
    .limit(batchSize)
    .for("no key update", { skipLocked: true });
  const found = await db
    .update(runs)
    .set({ dueAt: new Date(Date.now() + againMs) })
    .where(inArray(runs.id, overdue))
    .returning({ runId: runs.id, turn: runs.turn, outcome: runs.dueOutcome });
  for (const { outcome, ...run } of found)
    await services.get(jobQueue).enqueue(advanceJob, { ...run, outcome: outcome ?? undefined });
}

async function recoverSchedules(context: Context): Promise<void> {
  const { services } = context;
  const db = services.get(database);
  // A schedule from version 1.0 has no time on record.
  const isOverdue = or(
    isNull(workflows.nextTickAt),
    lt(workflows.nextTickAt, new Date(Date.now() - overdueMs)),
  );
  const found = await db
    .select()
    .from(workflows)
    .where(and(eq(workflows.trigger, "cron"), eq(workflows.isPaused, false), isOverdue))
    .limit(batchSize)
    .for("no key update", { skipLocked: true });
  for (const workflow of found) {
    const { id: workflowId, scheduleStamp: stamp, nextTickAt, publishedNumber } = workflow;
    if (!stamp) await schedule(context, workflow);
    else if (nextTickAt) await services.get(jobQueue).enqueue(tickJob, { workflowId, stamp });
    else {
      // Its job may well be there and due, so the stamp stays.
      const { trigger } = await readDefinition(db, workflowId, publishedNumber as number);
      await db
        .update(workflows)
        .set({ nextTickAt: nextTick(trigger) })
        .where(eq(workflows.id, workflowId));
    }
  }
}
