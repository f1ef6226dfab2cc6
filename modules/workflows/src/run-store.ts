import { and, desc, eq, getTableColumns, isNull, or } from "drizzle-orm";
import { type Context, containsText, type Paged, PorticoError, sortBy } from "portico-portal/sdk";
import { z } from "zod";
import { LockedRun, readDefinition } from "./engine/run-state";
import { countRun } from "./engine/start-run";
import { lackingFor } from "./rights";
import { approvals, database, type Run, runStatuses, runSteps, runs, workflows } from "./schema";

export type NamedRun = Run & {
  workflow: string;
  /** The title of a permission without which the user is not shown the run's data. */
  lacking?: string;
};
export type RunStep = typeof runSteps.$inferSelect;
export type Approval = typeof approvals.$inferSelect & { workflow: string };

export const decision = z.object({
  id: z.uuid(),
  isApproved: z.boolean(),
  comment: z.string().trim().max(1000).optional(),
});

interface Page {
  readonly limit: number;
  readonly offset: number;
  readonly search?: string;
  readonly sort?: string;
}

const ofWorkflow = eq(workflows.id, runs.workflowId);
const namedRun = { ...getTableColumns(runs), workflow: workflows.name };

/** A run holds what its event and its steps gave it, so its data takes their permissions to see. */
async function showRuns(context: Context, all: NamedRun[]): Promise<NamedRun[]> {
  const byVersion = new Map<string, string | undefined>();
  const shown: NamedRun[] = [];
  for (const run of all) {
    const version = `${run.workflowId} ${run.number}`;
    if (!byVersion.has(version)) {
      const definition = await readDefinition(context.services.get(database), run.workflowId, run.number);
      // Its workflow has been deleted since the run was read.
      if (!definition) continue;
      byVersion.set(version, lackingFor(definition, context)[0]?.title);
    }
    const lacking = byVersion.get(version);
    shown.push(lacking ? { ...run, lacking, input: null, reason: null } : run);
  }
  return shown;
}

export async function listRuns(
  context: Context,
  query: Page & { status?: string },
): Promise<Paged<NamedRun>> {
  const db = context.services.get(database);
  const status = runStatuses.find((each) => each === query.status);
  const matching = () =>
    db
      .select(namedRun)
      .from(runs)
      .innerJoin(workflows, ofWorkflow)
      .where(and(containsText(workflows.name, query.search), status && eq(runs.status, status)));
  const order =
    sortBy(query.sort, { workflow: workflows.name, startedAt: runs.startedAt }) ?? desc(runs.startedAt);
  return {
    items: await showRuns(
      context,
      await matching().orderBy(order, runs.id).limit(query.limit).offset(query.offset),
    ),
    total: await db.$count(matching().as("matching")),
  };
}

export async function getRun(context: Context, id: string): Promise<NamedRun & { steps: RunStep[] }> {
  const db = context.services.get(database);
  const found = z.guid().safeParse(id).success
    ? await db.select(namedRun).from(runs).innerJoin(workflows, ofWorkflow).where(eq(runs.id, id))
    : [];
  const [run] = await showRuns(context, found);
  if (!run)
    throw new PorticoError("not-found", "NotFound", "This run does not exist. It may have been deleted.");
  const steps = await db.select().from(runSteps).where(eq(runSteps.runId, id)).orderBy(runSteps.startedAt);
  return {
    ...run,
    steps: run.lacking ? steps.map((step) => ({ ...step, input: null, output: null, error: null })) : steps,
  };
}

export async function cancelRun(context: Context, id: string): Promise<void> {
  const locked = await LockedRun.get(context, id);
  if (locked.run.endedAt) throw new PorticoError("conflict", "RunEnded", "This run has already ended.");
  await locked.end("cancelled", `It was cancelled by ${context.user?.email}.`);
}

/** Goes on from the step that failed, with its full number of tries. */
export async function retryRun(context: Context, id: string): Promise<void> {
  const locked = await LockedRun.get(context, id);
  if (locked.run.status !== "failed")
    throw new PorticoError("conflict", "RunNotFailed", "Only a run that has failed can be retried.");
  // One that was refused at its start has not been counted yet.
  if (locked.run.turn === 0) await countRun(context);
  await locked.record({ attempts: 0 });
  await locked.resume();
}

const isFor = ({ user }: Context) =>
  or(isNull(approvals.assignee), eq(approvals.assignee, user?.email ?? ""));

export async function listApprovals(context: Context, query: Page): Promise<Paged<Approval>> {
  const db = context.services.get(database);
  const where = and(isFor(context), containsText(approvals.question, query.search));
  const items = await db
    .select({ ...getTableColumns(approvals), workflow: workflows.name })
    .from(approvals)
    .innerJoin(runs, eq(runs.id, approvals.runId))
    .innerJoin(workflows, ofWorkflow)
    .where(where)
    .orderBy(
      sortBy(query.sort, { dueAt: approvals.dueAt, workflow: workflows.name }) ?? approvals.dueAt,
      approvals.id,
    )
    .limit(query.limit)
    .offset(query.offset);
  return { items, total: await db.$count(approvals, where) };
}

export async function decide(
  context: Context,
  { id, isApproved, comment }: z.output<typeof decision>,
): Promise<void> {
  const find = async () =>
    (
      await context.services
        .get(database)
        .select()
        .from(approvals)
        .where(and(eq(approvals.id, id), isFor(context)))
    )[0];
  const open = await find();
  const locked = open && (await LockedRun.get(context, open.runId));
  // Looked for again under the run's lock, since someone else or the timeout may have come first.
  if (!locked || !(await find()))
    throw new PorticoError(
      "conflict",
      "ApprovalClosed",
      "This has been decided, has timed out, or is someone else's to decide.",
    );
  await locked.complete(isApproved ? "approved" : "rejected", { by: context.user?.email, comment });
}
