import { eq } from "drizzle-orm";
import { type Context, defineJob, inbox, PorticoError } from "portico-portal/sdk";
import { workflowSettings } from "../access";
import type { StepType } from "../contracts";
import { approvals, database, runSteps } from "../schema";
import { type FlowStep, listStepTypes } from "./built-in-steps";
import { advanceJob, LockedRun } from "./run-state";
import { resolveSettings } from "./step-settings";

const recheckSeconds = 15;
const maxBackOffSeconds = 6 * 3600;

const inSeconds = (seconds: number): Date => new Date(Date.now() + seconds * 1000);

/** Does one step of a run. The job's transaction holds the run's new state and its next job together. */
export const advance = defineJob({
  ...advanceJob,
  async run({ runId, turn, outcome }, context) {
    const locked = await LockedRun.find(context, runId);
    if (!locked?.step || locked.run.turn !== turn) return;
    if (outcome !== undefined) return locked.complete(outcome);
    const { step, run } = locked;
    const type = listStepTypes(context.services).get(step.type);
    if (!type)
      return locked.wait(
        `The step "${step.type}" belongs to the module "${step.type.split(".")[0]}", which is not running.`,
        inSeconds(recheckSeconds),
      );

    const earlier = await context.services
      .get(database)
      .select()
      .from(runSteps)
      .where(eq(runSteps.runId, runId));
    const attempts = (earlier.find(({ stepId }) => stepId === step.id)?.attempts ?? 0) + 1;
    await locked.record({ title: type.title, attempts });
    const steps = Object.fromEntries(earlier.map(({ stepId, output }) => [stepId, output]));
    const input = await resolveSettings(type.input, step.settings, { input: run.input, steps }).catch(
      (error: unknown) => fail(locked, context, error, attempts),
    );
    if (!input) return;
    // Headers often hold a credential, which a run's readers have no need of.
    await locked.record({ input: { ...input, headers: input.headers && Object.keys(input.headers) } });
    await ("decide" in type
      ? steer(locked, context, type, input)
      : perform(locked, context, type, input, attempts));
  },
});

async function steer(
  locked: LockedRun,
  context: Context,
  type: FlowStep,
  input: Record<string, unknown>,
): Promise<void> {
  const { outcome, output, waitSeconds, ask } = type.decide(input);
  if (waitSeconds === undefined) return locked.complete(outcome, output);
  const dueAt = inSeconds(waitSeconds);
  if (ask)
    await context.services
      .get(database)
      .insert(approvals)
      .values({ runId: locked.run.id, dueAt, ...ask });
  await locked.wait(
    ask ? `It waits for approval: ${ask.question}` : `It waits for ${input.amount} ${input.unit}.`,
    dueAt,
    outcome,
  );
}

/** The step's effect may be in another database, so it commits first, by itself, with a key that stops a repeat. */
async function perform(
  locked: LockedRun,
  context: Context,
  type: StepType,
  input: Record<string, unknown>,
  attempts: number,
): Promise<void> {
  const key = `${locked.run.id}-${locked.step?.id}`;
  let output: unknown;
  try {
    output = await context.asTenant(context.tenant?.id ?? null, (own) =>
      own.services
        .get(inbox)
        .once(type.database ?? database, key, () => type.run(input, own, { key, depth: locked.run.depth })),
    );
  } catch (error) {
    return fail(locked, context, error, attempts);
  }
  await locked.complete("next", output);
}

async function fail(
  locked: LockedRun,
  { services, log }: Context,
  error: unknown,
  attempts: number,
): Promise<undefined> {
  const expected = PorticoError.is(error) ? error : undefined;
  // The portal holds the job back while a tenant is being moved or migrated, at no cost in tries.
  if (PorticoError.isBackpressure(error)) throw error;
  if (!expected) log.error("A workflow step failed", { run: locked.run.id, error });
  const message =
    expected?.message.replaceAll("\0", "") ??
    `The step failed. The portal's log has the cause under run ${locked.run.id}.`;
  await locked.record({ error: message });
  const settings = await services.get(workflowSettings)();
  const mayPass = !expected || expected.kind === "unavailable" || expected.kind === "throttled";
  if (!mayPass || attempts >= settings.attempts) await locked.end("failed", message);
  else
    await locked.wait(
      `It will try again after: ${message}`,
      inSeconds(Math.min(maxBackOffSeconds, settings.retrySeconds * 2 ** (attempts - 1))),
    );
  return undefined;
}
