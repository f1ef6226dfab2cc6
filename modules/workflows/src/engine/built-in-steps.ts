import { emailSender, eventBus, type ServiceResolver } from "portico-portal/sdk";
import { z } from "zod";
import { defineStep, type StepType, useSignals, workflowSignal, workflowStep } from "../contracts";
import { httpStep } from "./http-step";

/** A step that steers the run, which only the engine's own can do. */
export interface FlowStep<Input extends z.ZodObject = z.ZodObject> extends Omit<StepType<Input>, "run"> {
  readonly outcomes: readonly string[];
  decide(input: z.output<Input>): {
    outcome: string;
    output?: unknown;
    waitSeconds?: number;
    ask?: { question: string; assignee?: string };
  };
}

const flowStep = <Input extends z.ZodObject>(step: FlowStep<Input>): FlowStep<Input> => step;
const code = (form: string, title: string, description: string) =>
  z
    .unknown()
    .refine((value) => value !== undefined, "This is required.")
    .meta({ form, title, description, multiline: true });

const unitSeconds = { seconds: 1, minutes: 60, hours: 3600, days: 86_400 };
const unit = z.enum(["seconds", "minutes", "hours", "days"]);
const amount = z.number().positive().max(10_000);

const condition = flowStep({
  title: "Condition",
  description: "Goes one way or the other.",
  outcomes: ["yes", "no"],
  input: z.object({ expression: code("expression", "Expression", "JavaScript, such as input.total > 100.") }),
  decide: ({ expression }) => ({ outcome: expression ? "yes" : "no" }),
});

const script = flowStep({
  title: "JavaScript",
  description: "Works something out. It has no access to the portal or the network.",
  outcomes: ["next"],
  input: z.object({
    code: code("script", "Code", "It is given input and steps. What it returns is its output."),
  }),
  decide: ({ code: output }) => ({ outcome: "next", output }),
});

const delay = flowStep({
  title: "Delay",
  description: "Waits for a while.",
  outcomes: ["next"],
  input: z.object({ amount, unit: unit.default("minutes") }),
  decide: (input) => ({ outcome: "next", waitSeconds: input.amount * unitSeconds[input.unit] }),
});

const approval = flowStep({
  title: "Ask for approval",
  description: "Waits for a person's decision under Approvals.",
  outcomes: ["approved", "rejected", "timeout"],
  input: z.object({
    question: z
      .string()
      .regex(/^[^\0]+$/)
      .max(1000)
      .meta({ multiline: true }),
    assignee: z
      .string()
      .regex(z.regexes.unicodeEmail, "This is not an email address.")
      .optional()
      .meta({ description: "An email address. Empty lets any approver decide." }),
    timeout: amount.default(7),
    unit: unit.default("days"),
  }),
  decide: ({ question, assignee, ...input }) => ({
    outcome: "timeout",
    waitSeconds: input.timeout * unitSeconds[input.unit],
    ask: { question, assignee: assignee?.toLowerCase() },
  }),
});

const email = defineStep({
  title: "Send email",
  description: "Sends plain text through the portal's mail server.",
  input: z.object({
    to: z.string().meta({ description: "Addresses, with commas between." }),
    subject: z.string(),
    text: z.string().meta({ multiline: true }),
  }),
  run: ({ to, ...rest }, { services }) =>
    services.get(emailSender).send({ to: to.split(/[,;]/).filter((each) => each.trim()), ...rest }),
});

const publish = defineStep({
  title: "Publish an event",
  description: "Publishes workflows.signal, which modules and other workflows can act on.",
  permission: useSignals,
  input: z.object({
    name: z.string().max(200),
    data: z
      .unknown()
      .optional()
      .meta({ form: "expression", title: "Data", description: "A JavaScript value.", multiline: true }),
  }),
  run: (input, { services }, { depth, chainId }) =>
    services.get(eventBus).publish(workflowSignal, { ...input, depth: depth + 1, chainId }),
});

const builtIn = new Map<string, FlowStep | StepType>(
  Object.entries({ condition, approval, delay, http: httpStep(), email, publish, script }),
);

export function listStepTypes(services: ServiceResolver): Map<string, FlowStep | StepType> {
  return new Map([
    ...builtIn,
    ...services.keysOf(workflowStep).map((key) => [key, services.get(workflowStep.keyed(key))] as const),
  ]);
}

export function outcomesOf(type: FlowStep | StepType): readonly string[] {
  return "outcomes" in type ? type.outcomes : ["next"];
}
