import type { Kernel } from "../../kernel/create-kernel";
import type { OpenRequest, RequestScope } from "../../kernel/execution/request-scope";
import type { Features, PortalPermission } from "./features";
import type { Operations } from "./operations";

export type PortalScope = RequestScope<PortalPermission>;

/** A running node, without its HTTP server. */
export interface Portal extends Kernel {
  readonly features: Features;
  readonly operations: Operations;
  /** For a page or an action, which only a session can ask for. */
  openScope(request: OpenRequest, headers: Headers): Promise<PortalScope>;
  stop(): Promise<void>;
}
