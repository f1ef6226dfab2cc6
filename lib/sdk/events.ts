import type { z } from "zod";
import type { Context } from "./context";
import type { Permission } from "./permission";
import { defineToken, type Token } from "./services";

export interface EventDefinition<Payload extends z.ZodType = z.ZodType> {
  /** Starts with the module's id: `ordering.order-placed`. */
  readonly id: string;
  readonly title: string;
  /** It travels as JSON, so it takes no dates or big integers. */
  readonly payload: Payload;
  /**
   * What a user needs to be shown it, or to build on it. Without one, they need every permission of its module.
   * Handlers get it either way.
   */
  readonly permission?: Permission | "signed-in";
  /** Handled inside the publisher's unit of work, so that a handler that fails rolls it back. */
  readonly isLocal?: boolean;
}

/** Makes an event. Export it from the module's contracts, and list it in a component's `events`. */
export function defineEvent<Payload extends z.ZodType>(
  event: EventDefinition<Payload>,
): EventDefinition<Payload> {
  return event;
}

/** What a handler or a job knows of the message that it is working on. */
export interface Message {
  /** The same at each attempt, so it can be an idempotency key. */
  readonly id: string;
  /** The id of the event or the job. */
  readonly name: string;
  /** How many events led up to this one. Use it to break a loop. */
  readonly depth: number;
  /** From 1. */
  readonly attempt: number;
}

export interface EventHandler<Payload extends z.ZodType = z.ZodType> {
  /** Events wait under this name, so keep it across versions. */
  readonly id: string;
  /** `any` takes every distributed event. */
  readonly event: EventDefinition<Payload> | "any";
  /** For a distributed event: in a transaction of its own, as the event's tenant, with its effect made once. */
  run(payload: z.output<Payload>, context: Context, message: Message): Promise<void>;
}

/** Makes a handler. List it in a component's `eventHandlers`. The event's module need not be installed. */
export function defineEventHandler<Payload extends z.ZodType>(
  handler: EventHandler<Payload>,
): EventHandler<Payload> {
  return handler;
}

export interface EventBus {
  /** A distributed event is delivered if, and once, the unit of work commits. */
  publish<Payload extends z.ZodType>(
    event: EventDefinition<Payload>,
    payload: z.input<Payload>,
  ): Promise<void>;
  /** The distributed events of the modules that are on for this tenant. */
  list(): EventDefinition[];
}

export const eventBus: Token<EventBus> = defineToken("portico.event-bus");

/** The permissions that the current user lacks to see an event, by its id. */
export const lackingForEvent: Token<(eventId: string) => Permission[]> =
  defineToken("portico.lacking-for-event");
