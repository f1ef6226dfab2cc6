import { randomUUID } from "node:crypto";
import { and, eq, lt } from "drizzle-orm";
import { type Context, defineEventHandler, defineJob, eventBus, jobQueue } from "portico-portal/sdk";
import { z } from "zod";
import { workflowSettings } from "../access";
import { codedWorkflow, workflowSignal } from "../contracts";
import { database, type Run, runs, type Workflow, workflows } from "../schema";
import { nextTick } from "./check-definition";
import { advanceJob, readDefinition } from "./run-state";

export const maxDepth = 5;

export function isLive({ publishedNumber, isPaused, codeKey }: Workflow, { services }: Context): boolean {
  return (
    publishedNumber !== null &&
    !isPaused &&
    (codeKey === null || services.find(codedWorkflow.keyed(codeKey)) !== undefined)
  );
}

/** Starts a run on the published version. */
export async function startRun(
  context: Context,
  workflow: Workflow,
  start: { input: unknown; startedBy: string; depth?: number },
): Promise<Run> {
  const db = context.services.get(database);
  const { input, startedBy, depth = 0 } = start;
  const number = workflow.publishedNumber as number;
  const values = {
    workflowId: workflow.id,
    number,
    input,
    startedBy,
    depth,
    stepId: (await readDefinition(db, workflow.id, number)).start,
  };
  const reason = `It was stopped: more than ${maxDepth} events or workflows had set each other off in a row, which looks like a loop.`;
  const state =
    depth > maxDepth
      ? ({ status: "failed", reason, endedAt: new Date() } as const)
      : ({ status: "running" } as const);
  const run = (
    await db
      .insert(runs)
      .values({ ...values, ...state })
      .returning()
  )[0] as Run;
  if (run.status === "running")
    await context.services.get(jobQueue).enqueue(advanceJob, { runId: run.id, turn: run.turn });
  return run;
}

/** An event as people know it, while its module runs. */
export function titleOf(event: string, { services }: Context): string {
  return (
    services
      .get(eventBus)
      .list()
      .find(({ id }) => id === event)?.title ?? event
  );
}

export const eventTrigger = defineEventHandler({
  id: "start-runs",
  event: "any",
  async run(input, context, { name, depth }) {
    const listening = await context.services
      .get(database)
      .select()
      .from(workflows)
      .where(eq(workflows.event, name));
    // A chain that passed through a webhook lost the portal's count, and kept this one.
    const carried = name === workflowSignal.id ? workflowSignal.payload.parse(input).depth : 0;
    for (const workflow of listening.filter((each) => isLive(each, context))) {
      await startRun(context, workflow, {
        input,
        startedBy: titleOf(name, context),
        depth: Math.max(depth, carried),
      });
    }
  },
});

const tickJob = { id: "workflows.tick", input: z.object({ workflowId: z.uuid(), stamp: z.uuid() }) };

/** Queues the next tick of a workflow's schedule, and makes any that was queued before void. */
export async function schedule(
  { services }: Context,
  { id, publishedNumber, trigger, isPaused }: Workflow,
): Promise<void> {
  const db = services.get(database);
  const stamp = randomUUID();
  await db.update(workflows).set({ scheduleStamp: stamp }).where(eq(workflows.id, id));
  const runAt =
    trigger === "cron" &&
    !isPaused &&
    nextTick((await readDefinition(db, id, publishedNumber as number)).trigger);
  if (runAt) await services.get(jobQueue).enqueue(tickJob, { workflowId: id, stamp }, { runAt });
}

export const tick = defineJob({
  ...tickJob,
  async run({ workflowId, stamp }, context) {
    const isCurrent = and(eq(workflows.id, workflowId), eq(workflows.scheduleStamp, stamp));
    const [workflow] = await context.services
      .get(database)
      .select()
      .from(workflows)
      .where(isCurrent)
      .for("no key update");
    if (!workflow) return;
    if (isLive(workflow, context))
      await startRun(context, workflow, { input: { at: new Date() }, startedBy: "Schedule" });
    await schedule(context, workflow);
  },
});

export const pruneRuns = defineJob({
  id: "workflows.prune",
  input: z.object({}),
  schedule: { cron: "17 3 * * *" },
  async run(_, { services }) {
    const { keepDays } = await services.get(workflowSettings)();
    await services
      .get(database)
      .delete(runs)
      .where(lt(runs.endedAt, new Date(Date.now() - keepDays * 86_400_000)));
  },
});
