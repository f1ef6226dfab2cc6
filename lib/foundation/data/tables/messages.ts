import { type SQL, sql } from "drizzle-orm";
import { bigint, index, integer, json, pgTable, primaryKey, text, unique, uuid } from "drizzle-orm/pg-core";
import { hostTenantId } from "../../../sdk/database-names";
import { createdAt, instant } from "./columns";
import { modules } from "./modules";
import { tenantReference } from "./tenants";

const moduleReference = () =>
  text()
    .notNull()
    .references(() => modules.id, { onDelete: "cascade" });

/** Kept while a module is disabled, so that its events wait for it. */
export const subscriptions = pgTable(
  "Sys_Subscriptions",
  { event: text().notNull(), moduleId: moduleReference(), handlerId: text().notNull() },
  (table) => [primaryKey({ columns: [table.event, table.moduleId, table.handlerId] })],
);

export const deliveryStatuses = ["pending", "waiting", "parked"] as const;

/** The tenant's id, or the host's. Queries have to repeat these two exactly to use the index. */
export const deliverySide: SQL = sql.raw(`coalesce("tenantId", '${hostTenantId}'::uuid)`);
export const isPending: SQL = sql.raw("status = 'pending'");

/** An event on its way to one handler, or a module's job. The row goes when that has succeeded. */
export const deliveries = pgTable(
  "Sys_Deliveries",
  {
    id: bigint({ mode: "number" }).primaryKey().generatedAlwaysAsIdentity(),
    messageId: uuid().notNull(),
    kind: text({ enum: ["event", "job"] }).notNull(),
    name: text().notNull(),
    moduleId: text().notNull(),
    handlerId: text().notNull(),
    tenantId: tenantReference(),
    payload: json(),
    depth: integer().notNull(),
    status: text({ enum: deliveryStatuses }).notNull().default("pending"),
    attempts: integer().notNull().default(0),
    error: text(),
    /** While a node is running it, this is when that node's lease ends. */
    runAt: createdAt(),
    leasedBy: text(),
    createdAt: createdAt(),
  },
  (table) => [
    unique().on(table.messageId, table.moduleId, table.handlerId),
    index().on(table.status, table.moduleId),
    index("Sys_Deliveries_due").on(deliverySide, table.runAt).where(isPending),
  ],
);

export const schedules = pgTable(
  "Sys_Schedules",
  {
    jobId: text().primaryKey(),
    moduleId: moduleReference(),
    cron: text().notNull(),
    timeZone: text().notNull(),
    side: text({ enum: ["host", "tenant"] }),
    nextAt: instant(),
  },
  (table) => [index().on(table.nextAt)],
);
