import { eq } from "drizzle-orm";
import { type Context, defineJob, inbox, PorticoError, scriptRunner } from "portico-portal/sdk";
import { workflowSettings } from "../access";
import type { StepType } from "../contracts";
import { approvals, database, runSteps } from "../schema";
import { type FlowStep, listStepTypes } from "./built-in-steps";
import { httpStep } from "./http-step";
import { advanceJob, LockedRun } from "./run-state";
import { StepSecrets } from "./step-secrets";
import { resolveSettings } from "./step-settings";

const recheckSeconds = 15;
const maxBackOffSeconds = 6 * 3600;

const inSeconds = (seconds: number): Date => new Date(Date.now() + seconds * 1000);

/** How an attempt at a step ended. `shown` is its input, as a run's readers may see it. */
type Attempt = { shown?: Record<string, unknown> } & (
  | { decision: ReturnType<FlowStep["decide"]> }
  | { error: unknown }
);

/**
 * Does one step of a run. Scripts and the step itself run with the run unlocked and no connection held.
 * The last transaction has the run's new state and its next job together.
 */
export const advance = defineJob({
  ...advanceJob,
  async run({ runId, turn, outcome }, context) {
    const locked = await LockedRun.find(context, runId);
    if (!locked?.step || locked.run.turn !== turn) return;
    if (outcome !== undefined) return locked.complete(outcome);
    const { step } = locked;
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
    const steps = Object.fromEntries(earlier.map(({ stepId, output }) => [stepId, output]));
    await locked.record({ title: type.title });
    const attempt = await locked.unlockedFor(() => attemptStep(context, locked, type, steps));
    if (!attempt) return;
    const { shown } = attempt;
    // A header may be a credential that was typed into the step, which a run's readers have no need of.
    await locked.record({
      attempts,
      input: shown && { ...shown, headers: shown.headers && Object.keys(shown.headers) },
    });
    await ("error" in attempt
      ? fail(locked, context, attempt.error, attempts)
      : steer(locked, context, attempt));
  },
});

async function attemptStep(
  context: Context,
  locked: LockedRun,
  type: FlowStep | StepType,
  steps: unknown,
): Promise<Attempt> {
  const { run, step: { settings = {}, type: key } = {} } = locked;
  let shown: Attempt["shown"];
  let secrets = StepSecrets.none;
  try {
    if (key === "http") secrets = await StepSecrets.of(context, settings);
    const resolved = await resolveSettings(
      context.services.get(scriptRunner),
      type.input,
      settings,
      { input: run.input, steps },
      secrets,
    );
    shown = resolved.shown;
    if ("decide" in type) return { shown, decision: type.decide(resolved.input) };
    const output = await perform(context, locked, key === "http" ? httpStep(secrets) : type, resolved.input);
    return { shown, decision: { outcome: "next", output } };
  } catch (error) {
    // The portal holds the job back while a tenant is being moved or is past its share, at no cost in tries.
    if (PorticoError.isBackpressure(error)) throw error;
    if (!PorticoError.is(error)) return { shown, error };
    return { shown, error: new PorticoError(error.kind, error.code, secrets.conceal(error.message)) };
  }
}

/** The step's effect may be in another database, so it commits by itself, with a key that stops a repeat. */
async function perform(
  context: Context,
  locked: LockedRun,
  type: StepType,
  input: Record<string, unknown>,
): Promise<unknown> {
  const { id, depth, chainId } = locked.run;
  const key = `${id}-${locked.step?.id}`;
  const step = { key, depth, chainId: chainId ?? id };
  // The run may have been cancelled while its scripts waited for a thread. Then nothing reads the result.
  if (!(await locked.isStillDue())) return undefined;
  return context.asTenant(context.tenant?.id ?? null, (own) =>
    own.services.get(inbox).once(type.database ?? database, key, () => type.run(input, own, step)),
  );
}

async function steer(
  locked: LockedRun,
  { services }: Context,
  { decision: { outcome, output, waitSeconds, ask }, shown }: Extract<Attempt, { decision: unknown }>,
): Promise<void> {
  if (waitSeconds === undefined) return locked.complete(outcome, output);
  const dueAt = inSeconds(waitSeconds);
  if (ask)
    await services
      .get(database)
      .insert(approvals)
      .values({ runId: locked.run.id, dueAt, ...ask });
  await locked.wait(
    ask ? `It waits for approval: ${ask.question}` : `It waits for ${shown?.amount} ${shown?.unit}.`,
    dueAt,
    outcome,
  );
}

async function fail(
  locked: LockedRun,
  { services, log }: Context,
  error: unknown,
  attempts: number,
): Promise<void> {
  const expected = PorticoError.is(error) ? error : undefined;
  if (!expected) log.error("A workflow step failed", { run: locked.run.id, error });
  const message =
    expected?.message.replaceAll("\0", "") ??
    `The step failed. The portal's log has the cause under run ${locked.run.id}.`;
  await locked.record({ error: message });
  const settings = await services.get(workflowSettings)();
  const mayPass = !expected || expected.kind === "unavailable" || expected.kind === "throttled";
  if (!mayPass || attempts >= settings.attempts) return locked.end("failed", message);
  await locked.wait(
    `It will try again after: ${message}`,
    inSeconds(Math.min(maxBackOffSeconds, settings.retrySeconds * 2 ** (attempts - 1))),
  );
}
