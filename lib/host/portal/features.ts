import type { z } from "zod";
import { apiFeature } from "../../features/api";
import { auditFeature } from "../../features/audit";
import { authFeature } from "../../features/auth";
import { brandingFeature } from "../../features/branding";
import { databasesFeature } from "../../features/databases";
import { emailFeature } from "../../features/email";
import { erasureFeature } from "../../features/erasure";
import { eventsFeature } from "../../features/events";
import { integrationFeature } from "../../features/integration";
import { marketplaceFeature } from "../../features/marketplace";
import { movesFeature } from "../../features/moves";
import { navigationFeature } from "../../features/navigation";
import { outboundFeature } from "../../features/outbound";
import { outboxFeature } from "../../features/outbox";
import { pagesFeature } from "../../features/pages";
import { plansFeature } from "../../features/plans";
import { scriptsFeature } from "../../features/scripts";
import { settingsFeature } from "../../features/settings";
import { tenancyFeature } from "../../features/tenancy";
import { usageFeature } from "../../features/usage";
import type { Contributions, Created } from "../../kernel/feature";
import { checkDistinct } from "../../kernel/loader/contribution-kind";

/** Every feature of the portal. Their permissions and endpoints are listed in this order. */
export const features = {
  navigation: navigationFeature,
  pages: pagesFeature,
  marketplace: marketplaceFeature,
  outbox: outboxFeature,
  events: eventsFeature,
  auth: authFeature,
  settings: settingsFeature,
  branding: brandingFeature,
  audit: auditFeature,
  email: emailFeature,
  tenancy: tenancyFeature,
  databases: databasesFeature,
  plans: plansFeature,
  usage: usageFeature,
  moves: movesFeature,
  erasure: erasureFeature,
  outbound: outboundFeature,
  scripts: scriptsFeature,
  integration: integrationFeature,
  api: apiFeature,
};

export type Features = Created<typeof features>;

type Intersection<Union> = (Union extends unknown ? (each: Union) => void : never) extends (
  all: infer All,
) => void
  ? All
  : never;

/** What all features together contribute under one key. */
export type Merged<Key extends "endpoints" | "permissions"> = Intersection<
  { [Name in keyof Features]: Features[Name] extends Record<Key, infer Part> ? Part : never }[keyof Features]
>;

/** The management API. The admin screens read and act through these same operations. */
export type PortalEndpoints = { [Name in keyof Merged<"endpoints">]: Merged<"endpoints">[Name] };
export type OperationName = keyof PortalEndpoints;
export type InputOf<Name extends OperationName> = z.input<PortalEndpoints[Name]["input"]>;
export type OutputOf<Name extends OperationName> = z.output<PortalEndpoints[Name]["output"]>;
export type PortalPermission = keyof Merged<"permissions">;

export function merge<Key extends "endpoints" | "permissions">(all: Features, key: Key): Merged<Key> {
  const entries = Object.values<Contributions>(all).flatMap((feature) => Object.entries(feature[key] ?? {}));
  checkDistinct(
    `name among the features' ${key}`,
    entries.map(([name]) => name),
  );
  return Object.fromEntries(entries) as Merged<Key>;
}
