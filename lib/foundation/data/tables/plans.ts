import { sql } from "drizzle-orm";
import { integer, jsonb, pgTable, text, uniqueIndex, uuid } from "drizzle-orm/pg-core";
import { createdAt } from "./columns";

/** A feature's switch or choice, or the number of a limit or a share. Null is no limit. */
export type Entitlement = boolean | string | number | null;

export const plans = pgTable(
  "Sys_Plans",
  {
    id: uuid().primaryKey().defaultRandom(),
    name: text().notNull(),
    description: text().notNull().default(""),
    /** Null is every module, those installed later too. */
    modules: text().array(),
    entitlements: jsonb().$type<Record<string, Entitlement>>().notNull().default({}),
    version: integer().notNull().default(1),
    createdAt: createdAt(),
  },
  (table) => [uniqueIndex("Sys_Plans_name").on(sql`lower(${table.name})`)],
);

export type PlanRecord = typeof plans.$inferSelect;
