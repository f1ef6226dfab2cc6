import { boolean, integer, jsonb, pgTable, text, uuid } from "drizzle-orm/pg-core";
import { createdAt, textList } from "./columns";

export const tenants = pgTable("Sys_Tenants", {
  id: uuid().primaryKey().defaultRandom(),
  name: text().notNull(),
  /** The name as it is compared, and the tenant's subdomain. */
  slug: text().notNull().unique(),
  isSuspended: boolean().notNull().default(false),
  disabledModules: textList(),
  /** Encrypted connection strings, by name in lower case. */
  connections: jsonb().$type<Record<string, string>>().notNull().default({}),
  /** Rises with each change of `connections`. */
  connectionsVersion: integer().notNull().default(0),
  /** While its data is being moved, a tenant can read but not write. */
  isMoving: boolean().notNull().default(false),
  createdAt: createdAt(),
});

export type TenantRecord = typeof tenants.$inferSelect;

/** Null is the host side. */
export const tenantReference = () => uuid().references(() => tenants.id, { onDelete: "cascade" });
