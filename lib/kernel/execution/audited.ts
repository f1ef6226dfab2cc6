import type { Principal } from "./principal";
import type { Origin, Work } from "./work";

export interface AuditedCall {
  readonly kind: "action" | "api";
  readonly principal: Principal;
  readonly origin: Origin | undefined;
  readonly moduleId: string;
  readonly action: string;
}

/** Wraps the part of a call that runs in its unit of work, so that the entry commits with it. */
export type WithinWork = <T>(work: Work, input: unknown, task: () => Promise<T>) => Promise<T>;

/** Records a call and how it ended. A failure is recorded although its transaction rolls back. */
export type Audited = <T>(call: AuditedCall, perform: (within: WithinWork) => Promise<T>) => Promise<T>;

export const unaudited: Audited = (_call, perform) => perform((_work, _input, task) => task());
