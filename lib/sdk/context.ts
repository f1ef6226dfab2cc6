import type { Permission } from "./permission";
import { defineToken, type ServiceResolver, type Token } from "./services";

export interface User {
  readonly id: string;
  readonly name: string;
  readonly email: string;
}

export interface Tenant {
  readonly id: string;
  readonly name: string;
}

export type LogMethod = (message: string, details?: Record<string, unknown>) => void;

export interface Logger {
  readonly info: LogMethod;
  readonly warn: LogMethod;
  /** Put the error in `details.error`. */
  readonly error: LogMethod;
}

/** What every page, action, endpoint and hook is given: one scope and one unit of work. */
export interface Context {
  readonly services: ServiceResolver;
  /** Null for anonymous callers and for work that the portal starts. */
  readonly user: User | null;
  /** Null on the host side. */
  readonly tenant: Tenant | null;
  readonly log: Logger;
  can(permission: Permission): boolean;
  /**
   * Runs a block as a tenant (by id or name; null is the host), in a unit of work that commits on its own.
   * A suspended tenant is refused, unless `evenIfSuspended` is set.
   */
  asTenant<T>(
    tenant: string | null,
    work: (context: Context) => Promise<T>,
    options?: { evenIfSuspended?: boolean },
  ): Promise<T>;
  /**
   * Commits what the work has done so far and gives its connections back, and then runs `call`. Later queries
   * begin a new transaction. If the work fails after this and is tried again, it runs again from its start.
   */
  callOutside<T>(call: () => Promise<T>): Promise<T>;
}

export interface ListedTenant extends Tenant {
  readonly isSuspended: boolean;
  /** The ids of the modules that run for it. */
  readonly modules: readonly string[];
}

/** Lists every tenant, for use with `asTenant`. It works on the host side only. */
export const tenantDirectory: Token<() => Promise<ListedTenant[]>> = defineToken("portico.tenant-directory");

/** The context, for scoped services. */
export const currentContext: Token<Context> = defineToken("portico.context");
