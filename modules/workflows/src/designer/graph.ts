import type { FieldDescription } from "portico-portal/sdk";
import type { Definition } from "../contracts";

export type Step = Definition["steps"][number];
export type Position = NonNullable<Step["position"]>;

/** A step type, as far as the browser needs to know it. */
export interface StepChoice {
  readonly type: string;
  readonly title: string;
  readonly description: string;
  readonly outcomes: readonly string[];
  readonly fields: readonly FieldDescription[];
}

/** No step can have this id. */
export const triggerId = "-trigger";

export const triggerLabels: Record<Definition["trigger"]["type"], string> = {
  manual: "By hand",
  event: "An event",
  http: "A signed-in HTTP call",
  webhook: "A webhook",
  cron: "A schedule",
};

const gap = { x: 240, y: 115 };

/** Gives a place to each step that has none: a row below what leads to it, and right of any that is there. */
export function withPositions(definition: Definition): Definition {
  const trigger = { ...definition.trigger, position: definition.trigger.position ?? { x: 0, y: 0 } };
  const places = new Map(
    definition.steps.flatMap(({ id, position }) => (position ? [[id, position] as const] : [])),
  );
  const isTaken = ({ x, y }: Position): boolean =>
    [...places.values()].some((each) => Math.abs(each.x - x) < gap.x && Math.abs(each.y - y) < gap.y);
  const visited = new Set<string>();
  const visit = (id: string | undefined, above: Position): void => {
    const step = definition.steps.find((each) => each.id === id);
    if (!step || visited.has(step.id)) return;
    visited.add(step.id);
    const place = step.position ?? { x: above.x, y: above.y + gap.y };
    while (!step.position && isTaken(place)) place.x += gap.x;
    places.set(step.id, place);
    for (const next of Object.values(step.next)) visit(next, place);
  };
  for (const id of [definition.start, ...definition.steps.map((step) => step.id)])
    visit(id, trigger.position);
  return {
    ...definition,
    trigger,
    steps: definition.steps.map((step) => ({ ...step, position: places.get(step.id) })),
  };
}

export function changeStep(
  definition: Definition,
  id: string,
  change: (step: Step) => Partial<Step>,
): Definition {
  return {
    ...definition,
    steps: definition.steps.map((step) => (step.id === id ? { ...step, ...change(step) } : step)),
  };
}

/** With no target, that outcome ends the run. */
export function connect(
  definition: Definition,
  from: string,
  outcome: string,
  to: string | undefined,
): Definition {
  if (from === triggerId) return { ...definition, start: to };
  return changeStep(definition, from, ({ next: { [outcome]: _, ...others } }) => ({
    next: to ? { ...others, [outcome]: to } : others,
  }));
}

export function moveTo(definition: Definition, id: string, position: Position): Definition {
  return id === triggerId
    ? { ...definition, trigger: { ...definition.trigger, position } }
    : changeStep(definition, id, () => ({ position }));
}

/** The new step follows the first free outcome of the selected one. Its id is how expressions refer to it. */
export function addStep(
  definition: Definition,
  type: string,
  after: string,
  outcomes: readonly string[],
): { definition: Definition; id: string } {
  const stem =
    (type.split(".").at(-1) ?? "")
      .replace(/[^a-z0-9]+(.?)/gi, (_, letter: string) => letter.toUpperCase())
      .replace(/^[^a-z]*/i, "")
      .slice(0, 35) || "step";
  let id = stem;
  for (let number = 2; definition.steps.some((step) => step.id === id); number++) id = `${stem}${number}`;
  const added = { ...definition, steps: [...definition.steps, { id, type, settings: {}, next: {} }] };
  const taken =
    after === triggerId
      ? { next: definition.start }
      : (definition.steps.find((step) => step.id === after)?.next ?? {});
  const free = outcomes.find((outcome) => !(taken as Step["next"])[outcome]);
  return { definition: withPositions(free ? connect(added, after, free, id) : added), id };
}

export function removeStep(definition: Definition, id: string): Definition {
  const steps = definition.steps
    .filter((step) => step.id !== id)
    .map((step) => ({
      ...step,
      next: Object.fromEntries(Object.entries(step.next).filter(([, to]) => to !== id)),
    }));
  return { ...definition, start: definition.start === id ? undefined : definition.start, steps };
}
