import { eq, sql } from "drizzle-orm";
import { type Context, jobQueue, PorticoError, tenantPlan } from "portico-portal/sdk";
import { workflowSettings } from "../access";
import { dailyRunLimit, today } from "../plan";
import { database, type Run, runCounts, runs, type Workflow } from "../schema";
import { advanceJob, readDefinition } from "./run-state";

export interface Start {
  readonly input: unknown;
  readonly startedBy: string;
  readonly depth?: number;
  readonly chainId?: string;
}

const maxDepth = 5;

/** Counts a run against the day's limit, or throws `LimitReached`. */
export async function countRun({ services }: Context): Promise<void> {
  await services.get(tenantPlan).reserve(dailyRunLimit);
  const count = sql`case when ${runCounts.day} = excluded.day then ${runCounts.count} + 1 else 1 end`;
  await services
    .get(database)
    .insert(runCounts)
    .values({ day: today(), count: 1 })
    .onConflictDoUpdate({ target: runCounts.tenantId, set: { day: sql`excluded.day`, count } });
}

/** Starts a run for a caller, who is told if it cannot be. */
export async function startRun(context: Context, workflow: Workflow, start: Start): Promise<Run> {
  const stop = await findLoop(context, start);
  if (stop?.isKnown) throw new PorticoError("conflict", "LoopStopped", stop.reason);
  await (stop ? context.services.get(tenantPlan).reserve(dailyRunLimit) : countRun(context));
  return insertRun(context, workflow, start, stop?.reason);
}

/** Starts a run for an event or a schedule. One past the day's limit is kept as failed, so that it can be retried. */
export async function triggerRun(context: Context, workflow: Workflow, start: Start): Promise<void> {
  await startRun(context, workflow, start).catch(async (error: unknown) => {
    if (!PorticoError.is(error) || !["LimitReached", "LoopStopped"].includes(error.code)) throw error;
    if (error.code === "LimitReached")
      await insertRun(context, workflow, start, `It was not started. ${error.message}`);
  });
}

/** `isKnown` once a run of the chain says that it was cut short. More of those would only be noise. */
async function findLoop(
  { services }: Context,
  { depth = 0, chainId }: Start,
): Promise<{ reason: string; isKnown?: boolean } | undefined> {
  if (chainId) {
    const db = services.get(database);
    const { runsPerStart } = await services.get(workflowSettings)();
    await db.execute(sql`select pg_advisory_xact_lock(hashtext('workflows chain'), hashtext(${chainId}))`);
    const count = await db.$count(runs, eq(runs.chainId, chainId));
    const reason = `It was stopped, with any that would have followed: one start had set off its quota of ${runsPerStart} runs, which looks like a loop. The quota is under Module settings.`;
    if (count >= runsPerStart) return { reason, isKnown: count > runsPerStart };
  }
  if (depth <= maxDepth) return undefined;
  return {
    reason: `It was stopped: more than ${maxDepth} events or workflows had set each other off in a row, which looks like a loop.`,
  };
}

/** With a `refusal` the run is recorded as failed, and does nothing. */
async function insertRun(
  { services }: Context,
  workflow: Workflow,
  start: Start,
  refusal: string | undefined,
): Promise<Run> {
  const db = services.get(database);
  const number = workflow.publishedNumber as number;
  const { start: stepId } = await readDefinition(db, workflow.id, number);
  const state = refusal
    ? ({ status: "failed", reason: refusal, endedAt: new Date() } as const)
    : ({ status: "running", dueAt: new Date(), dueTurn: 0 } as const);
  const [run] = (await db
    .insert(runs)
    .values({ ...start, depth: start.depth ?? 0, workflowId: workflow.id, number, stepId, ...state })
    .returning()) as [Run];
  if (!refusal) await services.get(jobQueue).enqueue(advanceJob, { runId: run.id, turn: run.turn });
  return run;
}
