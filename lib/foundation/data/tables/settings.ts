import { integer, jsonb, pgTable, text, unique } from "drizzle-orm/pg-core";
import { createdAt } from "./columns";
import { tenantReference } from "./tenants";

export const settings = pgTable(
  "Sys_Settings",
  {
    tenantId: tenantReference(),
    key: text().notNull(),
    /** Secrets among the fields are encrypted. */
    value: jsonb().$type<Record<string, unknown>>().notNull(),
    version: integer().notNull().default(1),
  },
  (table) => [unique().on(table.key, table.tenantId).nullsNotDistinct()],
);

export const secrets = pgTable(
  "Sys_Secrets",
  {
    tenantId: tenantReference(),
    moduleId: text().notNull(),
    name: text().notNull(),
    value: jsonb().$type<{ sealed: string }>().notNull(),
    updatedAt: createdAt(),
  },
  (table) => [unique().on(table.tenantId, table.moduleId, table.name).nullsNotDistinct()],
);
