import type { Cipher } from "../foundation/base/cipher";
import type { PortalLogger } from "../foundation/base/logger";
import type { Config } from "../foundation/config/load-config";
import type { ConnectionPool } from "../foundation/data/connection-pool";
import type { HostDatabase, HostDb } from "../foundation/data/host-database";
import type { Watchers } from "../foundation/data/notifications";
import type { ServiceRegistry } from "../sdk/services";
import type { Executor } from "./execution/executor";
import type { ContributionKind } from "./loader/contribution-kind";
import type { ModuleHost } from "./modules/module-host";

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
