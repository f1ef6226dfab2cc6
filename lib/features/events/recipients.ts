import { z } from "zod";
import type { TenantRecord } from "../../foundation/data/tables/tenants";
import type { Generation } from "../../kernel/loader/generation";
import type { ModuleInstance } from "../../kernel/loader/module-instance";
import type { Context } from "../../sdk/context";
import type { EventHandler, Message } from "../../sdk/events";
import type { Job } from "../../sdk/jobs";
import type { Delivery } from "./delivery-store";

export interface Recipient {
  readonly isScheduled: boolean;
  run(payload: unknown, context: Context, message: Message): Promise<void>;
}

export function handlersOf({ components }: ModuleInstance): EventHandler[] {
  return components.flatMap(({ eventHandlers = [] }) => eventHandlers);
}

export function jobsOf({ components }: ModuleInstance): Job[] {
  return components.flatMap(({ jobs = [] }) => jobs);
}

/** Each side checks a payload against its own copy of the definition, since their versions may differ. */
export function checkPayload(name: string, schema: z.ZodType, payload: unknown): unknown {
  const result = schema.safeParse(payload);
  if (!result.success)
    throw new Error(`The payload of "${name}" does not fit its definition: ${z.prettifyError(result.error)}`);
  return result.data;
}

export function findRecipient(
  generation: Generation,
  { kind, moduleId, handlerId, name }: Delivery,
  tenant: TenantRecord | null,
): Recipient | undefined {
  const module = generation.find(moduleId, tenant?.disabledModules);
  const found =
    module && (kind === "job" ? jobsOf(module) : handlersOf(module)).find(({ id }) => id === handlerId);
  if (!found) return undefined;
  const schema = "input" in found ? found.input : found.event === "any" ? z.unknown() : found.event.payload;
  return {
    isScheduled: "schedule" in found && found.schedule !== undefined,
    run: (payload, context, message) => found.run(checkPayload(name, schema, payload), context, message),
  };
}
