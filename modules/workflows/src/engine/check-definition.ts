import { Cron } from "croner";
import {
  type Context,
  describeFields,
  eventBus,
  lackingForEvent,
  scriptRunner,
  tenantPlan,
} from "portico-portal/sdk";
import type { Definition } from "../contracts";
import { httpSteps } from "../plan";
import { listStepTypes, outcomesOf } from "./built-in-steps";
import { notInPlan } from "./http-step";
import { noSuchSecret, secretNamesIn, workflowSecrets } from "./step-secrets";
import { checkSettings } from "./step-settings";

export interface Problem {
  /** Absent for the trigger. */
  readonly stepId?: string;
  readonly field?: string;
  /** Where it is, in the designer's words. */
  readonly place: string;
  readonly message: string;
}

export function nextTick({ cron = "", timeZone }: Definition["trigger"]): Date | null {
  return new Cron(cron, { timezone: timeZone || "UTC" }).nextRun();
}

function triggerProblem(
  trigger: Definition["trigger"],
  { services }: Context,
): Pick<Problem, "field" | "message"> | undefined {
  if (
    trigger.type === "event" &&
    !services
      .get(eventBus)
      .list()
      .some(({ id }) => id === trigger.event)
  ) {
    return {
      field: "event",
      message: trigger.event ? `No running module publishes "${trigger.event}".` : "Choose an event.",
    };
  }
  const [lacking] = trigger.type === "event" ? services.get(lackingForEvent)(trigger.event ?? "") : [];
  if (lacking)
    return { field: "event", message: `You need the permission "${lacking.title}" to use this event.` };
  if (trigger.type !== "cron") return undefined;
  const malformed = {
    field: "cron",
    message: 'Write five fields, such as "0 9 * * 1-5" for weekdays at nine.',
  };
  const works = (each: typeof trigger): boolean => {
    try {
      return nextTick(each) !== null;
    } catch {
      return false;
    }
  };
  if (trigger.cron?.trim().split(/\s+/).length !== 5 || !works({ ...trigger, timeZone: "UTC" }))
    return malformed;
  return works(trigger)
    ? undefined
    : { field: "timeZone", message: "This is not a time zone. Write it like Europe/Paris." };
}

/** Steps that cannot be reached, arrows that lead nowhere, and loops. */
export function graphProblems({
  start,
  steps,
}: Pick<Definition, "start" | "steps">): { stepId?: string; message: string }[] {
  const byId = new Map(steps.map((step) => [step.id, step]));
  if (!start || !byId.has(start)) return [{ message: "Connect it to a first step." }];
  const problems = steps
    .filter((step) => byId.get(step.id) !== step)
    .map(({ id }) => ({ stepId: id, message: "Another step has this id." }));
  const reached = new Set<string>();
  const visit = (stepId: string, path: readonly string[]): void => {
    reached.add(stepId);
    for (const next of Object.values(byId.get(stepId)?.next ?? {})) {
      if (!byId.has(next)) problems.push({ stepId, message: `It leads to "${next}", which does not exist.` });
      else if (next === stepId || path.includes(next))
        problems.push({ stepId, message: "It leads back to an earlier step. A workflow cannot loop." });
      else if (!reached.has(next)) visit(next, [...path, stepId]);
    }
  };
  visit(start, []);
  return [
    ...problems,
    ...steps
      .filter(({ id }) => !reached.has(id))
      .map(({ id }) => ({ stepId: id, message: "Nothing leads to it. Connect it, or remove it." })),
  ];
}

async function httpProblems(settings: Record<string, string>, { services }: Context): Promise<string[]> {
  if (!services.get(tenantPlan).has(httpSteps)) return [notInPlan];
  const wanted = secretNamesIn(settings);
  const known = wanted.length > 0 ? await services.get(workflowSecrets).list() : [];
  return wanted.filter((name) => !known.some((each) => each.name === name)).map(noSuchSecret);
}

/** Everything that keeps a definition from being published by this user. */
export async function checkDefinition(definition: Definition, context: Context): Promise<Problem[]> {
  const types = listStepTypes(context.services);
  const placeOf = (stepId: string | undefined): string =>
    stepId === undefined
      ? "Trigger"
      : (types.get(definition.steps.find(({ id }) => id === stepId)?.type ?? "")?.title ?? stepId);
  const ofTrigger = triggerProblem(definition.trigger, context);
  const problems: Problem[] = [
    ...(ofTrigger ? [{ ...ofTrigger, place: "Trigger" }] : []),
    ...graphProblems(definition).map((each) => ({ ...each, place: placeOf(each.stepId) })),
  ];
  for (const { id: stepId, type: key, settings, next } of definition.steps) {
    const type = types.get(key);
    const add = (message: string): void => void problems.push({ stepId, place: placeOf(stepId), message });
    if (!type) {
      add(`No running module has the step "${key}".`);
      continue;
    }
    if (type.permission && !context.can(type.permission))
      add(`You need the permission "${type.permission.title}" to use it.`);
    if (key === "http") for (const message of await httpProblems(settings, context)) add(message);
    for (const outcome of Object.keys(next))
      if (!outcomesOf(type).includes(outcome)) add(`It has no outcome "${outcome}".`);
    const labels = new Map(describeFields(type.input).map(({ name, label }) => [name, label]));
    for (const name of Object.keys(settings)) if (!labels.has(name)) add(`It has no setting "${name}".`);
    for (const [field, message] of await checkSettings(
      context.services.get(scriptRunner),
      type.input,
      settings,
    ))
      problems.push({ stepId, field, place: `${type.title}, ${labels.get(field)}`, message });
  }
  return problems;
}
