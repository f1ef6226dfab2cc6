import type { ApiHandler } from "../api/api-handler";
import type { Reply } from "../api/reply";
import type { Sessions } from "../auth/sessions";
import type { SingleSignOn } from "../auth/single-sign-on";
import type { Cipher } from "../base/cipher";
import type { PortalLogger } from "../base/logger";
import type { Config } from "../config/load-config";
import type { ConnectionPool } from "../data/connection-pool";
import type { HostDatabase } from "../data/host-database";
import type { OutboxRelay } from "../events/outbox-relay";
import type { Executor } from "../execution/executor";
import type { Principal } from "../execution/principal";
import type { Origin } from "../execution/work";
import type { Marketplace } from "../modules/marketplace";
import type { ModuleHost } from "../modules/module-host";
import type { OpenRequest, Visit } from "./visit";

/** A running node, without its HTTP server. */
export interface Portal {
  readonly config: Config;
  readonly log: PortalLogger;
  readonly host: HostDatabase;
  readonly modules: ModuleHost;
  readonly marketplace: Marketplace;
  readonly executor: Executor;
  readonly api: ApiHandler;
  readonly sessions: Sessions;
  readonly sessionSecret: string;
  readonly sso: SingleSignOn;
  readonly cipher: Cipher;
  readonly pool: ConnectionPool;
  readonly relay: OutboxRelay;
  serveContract(request: Request, origin: Origin): Promise<Reply>;
  authenticate(headers: Headers): Promise<Principal>;
  visit(request: OpenRequest, headers: Headers): Promise<Visit>;
  stop(): Promise<void>;
}
