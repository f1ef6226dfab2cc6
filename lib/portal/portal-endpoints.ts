import type { z } from "zod";
import type { AuditFeature } from "../audit/audit-feature";
import { accountEndpoints } from "../auth/account-endpoints";
import { linkEndpoints } from "../auth/link-endpoints";
import { roleEndpoints } from "../auth/role-endpoints";
import type { Sessions } from "../auth/sessions";
import type { SingleSignOn } from "../auth/single-sign-on";
import { tokenEndpoints } from "../auth/tokens";
import { userEndpoints } from "../auth/user-endpoints";
import type { HostDb } from "../data/host-database";
import type { EmailFeature } from "../email/email-feature";
import type { EventsFeature } from "../events/events-feature";
import type { Marketplace } from "../modules/marketplace";
import { moduleEndpoints } from "../modules/module-endpoints";
import { publisherEndpoints } from "../modules/publishers";
import type { SettingsFeature } from "../settings/settings-feature";
import type { TenancyFeature } from "../tenancy/tenancy-feature";
import { tenantEndpoints } from "../tenancy/tenant-endpoints";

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
