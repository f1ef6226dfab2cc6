import type { z } from "zod";
import type { AuditFeature } from "../../features/audit";
import { accountEndpoints } from "../../features/auth/account-endpoints";
import { linkEndpoints } from "../../features/auth/link-endpoints";
import { roleEndpoints } from "../../features/auth/role-endpoints";
import type { Sessions } from "../../features/auth/sessions";
import type { SingleSignOn } from "../../features/auth/single-sign-on";
import { tokenEndpoints } from "../../features/auth/tokens";
import { userEndpoints } from "../../features/auth/user-endpoints";
import type { TenancyFeature } from "../../features/databases";
import type { EmailFeature } from "../../features/email";
import type { EventsFeature } from "../../features/events";
import type { Marketplace } from "../../features/marketplace/marketplace";
import { moduleEndpoints } from "../../features/marketplace/module-endpoints";
import { publisherEndpoints } from "../../features/marketplace/publishers";
import type { SettingsFeature } from "../../features/settings/settings-endpoints";
import { tenantEndpoints } from "../../features/tenancy/tenant-endpoints";
import type { HostDb } from "../../foundation/data/host-database";

export interface PortalEndpointParts {
  readonly db: HostDb;
  readonly marketplace: Marketplace;
  readonly sessions: Sessions;
  readonly sso: SingleSignOn;
  readonly tenancy: TenancyFeature;
  readonly events: EventsFeature;
  readonly audit: AuditFeature;
  readonly settings: SettingsFeature;
  readonly email: EmailFeature;
}

/** The management API. The admin screens read and act through these same operations. */
export function portalEndpoints({
  db,
  marketplace,
  sessions,
  sso,
  tenancy,
  events,
  audit,
  settings,
  email,
}: PortalEndpointParts) {
  return {
    ...moduleEndpoints(marketplace),
    ...publisherEndpoints(marketplace.publishers),
    ...tenantEndpoints(db, sessions),
    ...tenancy.endpoints,
    ...events.endpoints,
    ...userEndpoints(db),
    ...linkEndpoints(db),
    ...roleEndpoints(db),
    ...tokenEndpoints(db),
    ...accountEndpoints(db, sessions, sso),
    ...audit.endpoints,
    ...settings.endpoints,
    ...email.endpoints,
  };
}

export type PortalEndpoints = ReturnType<typeof portalEndpoints>;
export type OperationName = keyof PortalEndpoints;
export type InputOf<Name extends OperationName> = z.input<PortalEndpoints[Name]["input"]>;
export type OutputOf<Name extends OperationName> = z.output<PortalEndpoints[Name]["output"]>;
