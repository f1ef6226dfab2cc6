import { type Context, lackingForEvent, type Permission, PorticoError } from "portico-portal/sdk";
import { designWorkflows } from "./access";
import type { Definition } from "./contracts";
import { listStepTypes } from "./engine/built-in-steps";
import { readDefinition } from "./engine/run-state";
import { database, type Workflow } from "./schema";

/** No role can grant it. It stands for what a step needed whose module is not running. */
const administrator: Permission = { id: "administrator", title: "Administrator" };

/** The permissions of a definition's event and steps that the user lacks. Its runs hold what those guard. */
export function lackingFor({ trigger, steps }: Definition, context: Context): Permission[] {
  const types = listStepTypes(context.services);
  const ofSteps = steps.flatMap(({ type }) =>
    types.has(type) ? (types.get(type)?.permission ?? []) : administrator,
  );
  return [
    ...(trigger.type === "event" ? context.services.get(lackingForEvent)(trigger.event ?? "") : []),
    ...ofSteps.filter((permission) => !context.can(permission)),
  ];
}

/** Whoever published such a workflow meant it to act on what its starters give it. */
export const takesUsersInput = ({ trigger }: Workflow): boolean => trigger === "manual" || trigger === "http";

/** Giving any other workflow made-up input is as good as designing it, and takes the same permissions. */
export async function refuseUnlessMayFeed(workflow: Workflow, context: Context): Promise<void> {
  const { id, name, publishedNumber, draft } = workflow;
  const definition =
    publishedNumber === null
      ? draft
      : await readDefinition(context.services.get(database), id, publishedNumber);
  const [lacking] = context.can(designWorkflows) ? lackingFor(definition, context) : [designWorkflows];
  if (lacking)
    throw new PorticoError(
      "forbidden",
      "Forbidden",
      `${name} acts on what its trigger gives it. To give it input of your own, you need the permission "${lacking.title}".`,
    );
}

/** Null for an administrator, who has those of steps to come as well. */
export function stepPermissionsOf(context: Context): string[] | null {
  if (context.can(administrator)) return null;
  return [...listStepTypes(context.services).values()].flatMap(({ permission }) =>
    permission && context.can(permission) ? [permission.id] : [],
  );
}

/** Whether the draft has a step that whoever made the webhook's secret could not have published. */
export function outgrowsSecret({ draft, secretPermissions }: Workflow, { services }: Context): boolean {
  const types = listStepTypes(services);
  const needed = draft.steps.flatMap(({ type }) => types.get(type)?.permission?.id ?? []);
  return secretPermissions !== null && needed.some((id) => !secretPermissions.includes(id));
}

/** A header that was typed into a step may be a credential, which only designers need to see. */
export function shownTo(context: Context, workflow: Workflow): Workflow {
  if (context.can(designWorkflows)) return workflow;
  const steps = workflow.draft.steps.map((step) =>
    step.settings.headers
      ? { ...step, settings: { ...step.settings, headers: "{ /* Only designers see these. */ }" } }
      : step,
  );
  return { ...workflow, draft: { ...workflow.draft, steps } };
}
