import { boolean, index, integer, jsonb, pgTable, primaryKey, text, uuid } from "drizzle-orm/pg-core";
import { createdAt, instant, textList } from "./columns";
import { type Entitlement, plans } from "./plans";

export const tenants = pgTable(
  "Sys_Tenants",
  {
    id: uuid().primaryKey().defaultRandom(),
    name: text().notNull(),
    /** The name as it is compared, and the tenant's subdomain. */
    slug: text().notNull().unique(),
    /** Its own host names, in ASCII. Links use the first. */
    domains: textList(),
    isSuspended: boolean().notNull().default(false),
    planId: uuid().references(() => plans.id),
    /** This and `entitlements` follow from the plan and the overrides. They are kept here so that a request needs no join. */
    disabledModules: textList(),
    entitlements: jsonb().$type<Record<string, Entitlement>>().notNull().default({}),
    /** Encrypted connection strings, by name in lower case. */
    connections: jsonb().$type<Record<string, string>>().notNull().default({}),
    /** Rises with each change of `connections`. */
    connectionsVersion: integer().notNull().default(0),
    /** While its data is being moved, a tenant can read but not write. */
    isMoving: boolean().notNull().default(false),
    createdAt: createdAt(),
  },
  (table) => [index().using("gin", table.domains)],
);

export type TenantRecord = typeof tenants.$inferSelect;

/** Null is the host side. */
export const tenantReference = () => uuid().references(() => tenants.id, { onDelete: "cascade" });

/** Where one tenant differs from its plan. */
export const tenantOverrides = pgTable(
  "Sys_TenantOverrides",
  {
    tenantId: tenantReference().notNull(),
    key: text().notNull(),
    /** In an object, since a bare JSON null could not be told from no value. */
    entitlement: jsonb().$type<{ value: Entitlement }>().notNull(),
    endsAt: instant(),
  },
  (table) => [primaryKey({ columns: [table.tenantId, table.key] }), index().on(table.endsAt)],
);
