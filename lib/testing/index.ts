import type { Tenant } from "../sdk/context";
import type { Caller, CallerOptions } from "./caller";
import { Harness } from "./harness";

export type { ApiAnswer, ApiCall, Caller, CallerOptions } from "./caller";

export interface TestPortalOptions {
  /** What portico.config.json would hold. */
  readonly config?: Readonly<Record<string, unknown>>;
  readonly env?: Readonly<Record<string, string>>;
  /** Installed in this order. Each is a module's folder (`"."`), a .tgz file, or the id of a bundled module. */
  readonly modules: readonly string[];
}

export interface TestPortal {
  createTenant(name: string, options?: { ownDatabase?: boolean }): Promise<Tenant>;
  /** Makes a user of the host or of a tenant. */
  as(options?: CallerOptions): Promise<Caller>;
  /** Waits for the events and jobs that are due. */
  settle(): Promise<void>;
  /** The portal's log so far, one JSON line each. It has the cause of any 500. */
  readonly logged: readonly string[];
  /** Drops the databases. */
  stop(): Promise<void>;
}

/** Starts a portal in this process on a real, temporary PostgreSQL. Everything works but rendering pages. */
export async function startTestPortal({ modules, ...options }: TestPortalOptions): Promise<TestPortal> {
  const harness = await Harness.start(options);
  try {
    for (const module of modules) await harness.install(module);
    return harness;
  } catch (error) {
    await harness.stop();
    throw error;
  }
}
