import { randomUUID } from "node:crypto";
import { groupBy } from "../../foundation/base/group-by";
import { currentWork } from "../../kernel/execution/work";
import type { Generation } from "../../kernel/loader/generation";
import { type EventDefinition, eventBus, lackingForEvent } from "../../sdk/events";
import { inbox, jobQueue } from "../../sdk/jobs";
import { portalModuleId } from "../../sdk/names";
import type { ServiceRegistry } from "../../sdk/services";
import type { Receipts } from "../databases";
import { permissionsToSee } from "./event-permissions";
import type { Publish } from "./publisher";
import { checkPayload, jobsOf } from "./recipients";

const maxDepth = 100;
const keepSeconds = 90 * 86_400;

function localHandlers({ components }: Generation) {
  const all = components.flatMap(({ module, component }) =>
    (component.eventHandlers ?? []).map((handler) => ({ moduleId: module.id, handler })),
  );
  return groupBy(all, ({ handler: { event } }) => event !== "any" && event.isLocal && event.id);
}

/** Validates the payload after a JSON round trip, so that a bad payload fails in the publisher, not the handler. */
function asSent({ id }: { id: string }, schema: EventDefinition["payload"], payload: unknown): unknown {
  const sent = JSON.parse(JSON.stringify(payload ?? null));
  checkPayload(id, schema, sent);
  return sent;
}

export function registerBuses(registry: ServiceRegistry, post: Publish, receipts: Receipts): void {
  registry.addScoped(eventBus, (services) => {
    const work = services.get(currentWork);
    const { generation, principal, context } = work;
    let nesting = 0;
    return {
      async publish(event, payload) {
        const depth = work.depth + nesting + 1;
        if (depth > maxDepth)
          throw new Error(
            `"${event.id}" is at the end of a chain of more than ${maxDepth} events. Look for handlers that set each other off.`,
          );
        if (!event.isLocal)
          return post(work, {
            kind: "event",
            name: event.id,
            payload: asSent(event, event.payload, payload),
            depth,
          });
        const checked = checkPayload(event.id, event.payload, payload);
        for (const { moduleId, handler } of generation.derive(localHandlers).get(event.id) ?? []) {
          if (!generation.find(moduleId, principal.tenant?.disabledModules)) continue;
          nesting += 1;
          await work.unit
            .atomically(() =>
              handler.run(checked, context, { id: randomUUID(), name: event.id, depth, attempt: 1 }),
            )
            .finally(() => nesting--);
        }
      },
      list: () =>
        generation
          .componentsFor(principal.tenant?.disabledModules)
          .filter(({ module }) => !principal.tenant || module.id !== portalModuleId)
          .flatMap(({ component }) => component.events?.filter(({ isLocal }) => !isLocal) ?? []),
    };
  });
  registry.addScoped(lackingForEvent, (services) => (eventId) => {
    const { generation, principal, context } = services.get(currentWork);
    return permissionsToSee(generation, principal, eventId).filter((each) => !context.can(each));
  });
  registry.addScoped(jobQueue, (services) => {
    const work = services.get(currentWork);
    return {
      async enqueue(job, input, options) {
        const owner = work.generation.modules.get(job.id.split(".")[0] ?? "");
        if (owner && !jobsOf(owner).some(({ id }) => id === job.id))
          throw new Error(`Nothing would run the job "${job.id}". List it in a component's jobs.`);
        const payload = asSent(job, job.input, input);
        await post(work, { kind: "job", name: job.id, payload, depth: work.depth, runAt: options?.runAt });
      },
    };
  });
  registry.addScoped(inbox, (services) => ({
    async once({ moduleId }, name, task) {
      const receipt = { moduleId, key: `once ${name}`, keepSeconds };
      const { value } = await receipts.once(services.get(currentWork), receipt, async () =>
        JSON.stringify([await task()]),
      );
      return JSON.parse(value ?? "[]")[0];
    },
  }));
}
