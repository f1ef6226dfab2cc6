import type { ApiHandler } from "../../features/api/api-handler";
import type { Sessions } from "../../features/auth/sessions";
import type { SingleSignOn } from "../../features/auth/single-sign-on";
import type { Marketplace } from "../../features/marketplace/marketplace";
import type { OutboxRelay } from "../../features/outbox/outbox-relay";
import type { Cipher } from "../../foundation/base/cipher";
import type { PortalLogger } from "../../foundation/base/logger";
import type { Config } from "../../foundation/config/load-config";
import type { ConnectionPool } from "../../foundation/data/connection-pool";
import type { HostDatabase } from "../../foundation/data/host-database";
import type { Executor } from "../../kernel/execution/executor";
import type { Principal } from "../../kernel/execution/principal";
import type { OpenRequest, Visit } from "../../kernel/execution/request-scope";
import type { Origin } from "../../kernel/execution/work";
import type { ModuleHost } from "../../kernel/modules/module-host";
import type { Reply } from "../../kernel/reply";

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
