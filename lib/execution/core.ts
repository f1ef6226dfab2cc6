import type { Cipher } from "../base/cipher";
import type { PortalLogger } from "../base/logger";
import type { Config } from "../config/load-config";
import type { ConnectionPool } from "../data/connection-pool";
import type { HostDatabase, HostDb } from "../data/host-database";
import type { Watchers } from "../data/notifications";
import type { ContributionKind } from "../modules/loading/contribution-kind";
import type { ModuleHost } from "../modules/module-host";
import type { ServiceRegistry } from "../sdk/services";
import type { Executor } from "./executor";

/** What every feature of a node is built on. */
export interface Core {
  readonly config: Config;
  readonly log: PortalLogger;
  readonly host: HostDatabase;
  readonly db: HostDb;
  readonly pool: ConnectionPool;
  readonly cipher: Cipher;
  readonly executor: Executor;
  readonly watchers: Watchers;
  /** Where users reach the portal. */
  readonly publicUrl: string;
  /** A function, because the loader is made from the features. */
  modules(): ModuleHost;
}

/** How a feature folder plugs into the runtime. */
export interface Feature {
  readonly kinds?: readonly ContributionKind[];
  /** Adds the services that the SDK has tokens for. */
  register?(services: ServiceRegistry): void;
  /** Runs once the modules are loaded. */
  start?(): void | Promise<void>;
  /** Runs before the modules shut down. */
  stop?(): Promise<void>;
}
