import type { ActionResult } from "../sdk/action";
import type { Context, User } from "../sdk/context";
import type { Permission } from "../sdk/permission";

export interface CallerOptions {
  /** By name. The host side by default. */
  readonly tenant?: string;
  /** An administrator by default. */
  readonly permissions?: readonly (Permission | string)[];
}

export interface ApiCall {
  /** POST if there is a body, and otherwise GET. */
  readonly method?: string;
  /** Sent as JSON. */
  readonly body?: unknown;
  readonly headers?: Readonly<Record<string, string>>;
}

export interface ApiAnswer {
  readonly status: number;
  readonly headers: Headers;
  // biome-ignore lint/suspicious/noExplicitAny: a test knows the shape that it expects
  readonly body: any;
}

/** A real user of a test portal, with a role and a token. */
export interface Caller {
  readonly user: User;
  readonly token: string;
  /** Runs a block in a unit of work, for calling services. */
  run<T>(block: (context: Context) => Promise<T>): Promise<T>;
  api(path: string, call?: ApiCall): Promise<ApiAnswer>;
  /** Runs a module's action, by the name of its export. */
  act(moduleId: string, name: string, input?: unknown): Promise<ActionResult>;
}
