import type { z } from "zod";
import { accountEndpoints } from "../auth/account-endpoints";
import { roleEndpoints } from "../auth/role-endpoints";
import type { Sessions } from "../auth/sessions";
import { tokenEndpoints } from "../auth/tokens";
import { userEndpoints } from "../auth/user-endpoints";
import type { Marketplace } from "../modules/marketplace";
import { moduleEndpoints } from "../modules/module-endpoints";
import {
  type ConnectionEndpointParts,
  connectionEndpoints,
} from "../tenancy/connections/connection-endpoints";
import { tenantEndpoints } from "../tenancy/tenant-endpoints";

export interface PortalEndpointParts extends ConnectionEndpointParts {
  readonly marketplace: Marketplace;
  readonly sessions: Sessions;
}

/** The management API. The admin screens read and act through these same operations. */
export function portalEndpoints(parts: PortalEndpointParts) {
  const { db, marketplace, sessions } = parts;
  return {
    ...moduleEndpoints(marketplace),
    ...tenantEndpoints(db, sessions),
    ...connectionEndpoints(parts),
    ...userEndpoints(db),
    ...roleEndpoints(db),
    ...tokenEndpoints(db),
    ...accountEndpoints(db, sessions),
  };
}

export type PortalEndpoints = ReturnType<typeof portalEndpoints>;
export type OperationName = keyof PortalEndpoints;
export type InputOf<Name extends OperationName> = z.input<PortalEndpoints[Name]["input"]>;
export type OutputOf<Name extends OperationName> = z.output<PortalEndpoints[Name]["output"]>;
