import type { PortalLogger } from "../../foundation/base/logger";
import type { UnitOfWork } from "../../foundation/data/unit-of-work";
import type { Context } from "../../sdk/context";
import { defineToken, type Token } from "../../sdk/services";
import type { Generation } from "../loader/generation";
import type { Principal } from "./principal";

/** The HTTP request that some work serves. */
export interface Origin {
  readonly requestId: string;
  readonly address: string;
}

/** The portal's side of a `Context`. */
export interface Work {
  readonly context: Context;
  readonly principal: Principal;
  readonly generation: Generation;
  readonly unit: UnitOfWork;
  readonly origin: Origin | undefined;
  /** The module whose page, action, endpoint or hook this is. */
  readonly moduleId: string;
  /** How many events led up to this work. */
  readonly depth: number;
  readonly log: PortalLogger;
  /** These run in the transaction that `callOutside` is about to commit. */
  readonly beforeCallOutside: Set<() => Promise<void>>;
  /** These run after a commit, before the caller is answered. They must not throw. */
  readonly afterCommit: (() => Promise<void>)[];
}

export const currentWork: Token<Work> = defineToken("portico.work");

export function workOf(context: Context): Work {
  return context.services.get(currentWork);
}
