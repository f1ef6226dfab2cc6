import { randomUUID } from "node:crypto";
import { and, eq, lt } from "drizzle-orm";
import { type Context, defineEventHandler, defineJob, eventBus, jobQueue } from "portico-portal/sdk";
import { z } from "zod";
import { workflowSettings } from "../access";
import { codedWorkflow, workflowSignal } from "../contracts";
import { database, runs, type Workflow, workflows } from "../schema";
import { nextTick } from "./check-definition";
import { readDefinition } from "./run-state";
import { triggerRun } from "./start-run";

export function isLive({ publishedNumber, isPaused, codeKey }: Workflow, { services }: Context): boolean {
  return (
    publishedNumber !== null &&
    !isPaused &&
    (codeKey === null || services.find(codedWorkflow.keyed(codeKey)) !== undefined)
  );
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
    const carried = name === workflowSignal.id ? workflowSignal.payload.parse(input) : undefined;
    for (const workflow of listening.filter((each) => isLive(each, context))) {
      await triggerRun(context, workflow, {
        input,
        startedBy: titleOf(name, context),
        depth: Math.max(depth, carried?.depth ?? 0),
        chainId: carried?.chainId,
      });
    }
  },
});

export const tickJob = { id: "workflows.tick", input: z.object({ workflowId: z.uuid(), stamp: z.uuid() }) };

/** Queues the next tick of a workflow's schedule, and makes any that was queued before void. */
export async function schedule(
  { services }: Context,
  { id, publishedNumber, trigger, isPaused }: Workflow,
): Promise<void> {
  const db = services.get(database);
  const stamp = randomUUID();
  const runAt =
    trigger === "cron" &&
    !isPaused &&
    nextTick((await readDefinition(db, id, publishedNumber as number)).trigger);
  await db
    .update(workflows)
    .set({ scheduleStamp: stamp, nextTickAt: runAt || null })
    .where(eq(workflows.id, id));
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
      await triggerRun(context, workflow, { input: { at: new Date() }, startedBy: "Schedule" });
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
