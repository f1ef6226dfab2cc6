import {
  type Context,
  defineEvent,
  definePermission,
  defineToken,
  type ModuleDatabase,
  type Permission,
} from "portico-portal/sdk";
import { z } from "zod";

/** Any signal can start any workflow that listens, and carries what its run held. So this is as strong as those are. */
export const useSignals = definePermission(
  "workflows.signals",
  "Send and receive signals (reaches into every workflow that uses them)",
);

const text = z.string().max(20_000);
const stepId = z
  .string()
  .regex(/^[a-z]\w{0,39}$/i, "A step's id is letters and digits, and starts with a letter.");
const position = z.object({ x: z.number(), y: z.number() });

export const definitionSchema = z.strictObject({
  trigger: z.strictObject({
    type: z.enum(["manual", "event", "http", "webhook", "cron"]),
    event: text.optional(),
    cron: text.optional(),
    timeZone: text.optional(),
    position: position.optional(),
  }),
  /** The first step. */
  start: stepId.optional(),
  steps: z
    .array(
      z.strictObject({
        id: stepId,
        type: z.string().max(100),
        /** As typed. `{{ expression }}` is worked out at each run. */
        settings: z.record(z.string(), text).default({}),
        /** The step that follows each outcome. An outcome without one ends the run. */
        next: z.record(z.string(), stepId).default({}),
        position: position.optional(),
      }),
    )
    .max(100),
});

/** What export writes and import reads. */
export const documentSchema = z.strictObject({
  name: z
    .string()
    .trim()
    .min(1)
    .max(120)
    .regex(/^[^\0]*$/, "This text holds a NUL. Remove it."),
  definition: definitionSchema,
});

export type Definition = z.output<typeof definitionSchema>;
export type WorkflowDocument = z.input<typeof documentSchema>;

export interface StepRun {
  /** The same at each attempt. Give it to an outside service as its idempotency key. */
  readonly key: string;
  /** How many workflows and events led up to this run. */
  readonly depth: number;
  /** The run that began the chain which led to this one, or this one. */
  readonly chainId: string;
}

export interface StepType<Input extends z.ZodObject = z.ZodObject> {
  readonly title: string;
  readonly description: string;
  /** The designer's form is made from this. */
  readonly input: Input;
  /** Needed to publish a workflow that has this step. */
  readonly permission?: Permission;
  /** Where its effect is. Naming that makes the effect happen once. */
  readonly database?: ModuleDatabase;
  /** Returns JSON. It is tried again after any error but a `PorticoError` that blames its input. */
  run(input: z.output<Input>, context: Context, step: StepRun): Promise<unknown>;
}

export function defineStep<Input extends z.ZodObject>(step: StepType<Input>): StepType<Input> {
  return step;
}

/** Register a step under a key that starts with your module's id: `catalog.adjust-stock`. */
export const workflowStep = defineToken<StepType>("workflows.step");

/** Register a workflow under such a key, and each tenant has it published and read-only. */
export const codedWorkflow = defineToken<WorkflowDocument>("workflows.coded");

/** What the step "Publish an event" publishes. A workflow cannot speak for another module. */
export const workflowSignal = defineEvent({
  id: "workflows.signal",
  title: "A workflow published an event",
  payload: z.object({
    name: z.string(),
    data: z.unknown().optional(),
    depth: z.int(),
    chainId: z.uuid().optional(),
  }),
  permission: useSignals,
});
