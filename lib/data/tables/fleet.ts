import { sql } from "drizzle-orm";
import {
  bigint,
  boolean,
  index,
  jsonb,
  pgTable,
  primaryKey,
  text,
  uniqueIndex,
  uuid,
} from "drizzle-orm/pg-core";
import { createdAt, instant, textList } from "./columns";
import { operationStatuses } from "./modules";
import { tenantReference } from "./tenants";

export const schemaStatuses = ["current", "behind", "running", "failed"] as const;

/** Where each tenant keeps each module's data, and whether that is migrated and seeded. */
export const tenantSchemas = pgTable(
  "Sys_TenantSchemas",
  {
    /** The nil id is the host. */
    tenantId: uuid().notNull(),
    moduleId: text().notNull(),
    /** `host:port/name` */
    database: text().notNull(),
    /** The module's version that `status` is about. */
    version: text().notNull(),
    status: text({ enum: schemaStatuses }).notNull(),
    error: text(),
    updatedAt: createdAt(),
  },
  (table) => [
    primaryKey({ columns: [table.tenantId, table.moduleId] }),
    index().on(table.database, table.status),
  ],
);

export interface MoveSource {
  readonly moduleId: string;
  readonly connection: string;
  readonly database: string;
  /** Encrypted. */
  readonly connectionString: string;
}

export const tenantMoves = pgTable(
  "Sys_TenantMoves",
  {
    id: bigint({ mode: "number" }).primaryKey().generatedAlwaysAsIdentity(),
    tenantId: tenantReference().notNull(),
    /** What the tenant's connections become. */
    connections: jsonb().$type<Record<string, string>>().notNull(),
    /** Whether rows that the tenant already has in a target may be deleted. */
    mayReplace: boolean().notNull(),
    status: text({ enum: operationStatuses }).notNull().default("queued"),
    steps: textList(),
    error: text(),
    /** Where the old rows are kept until an administrator removes them. */
    sources: jsonb().$type<MoveSource[]>().notNull().default([]),
    createdAt: createdAt(),
    finishedAt: instant(),
  },
  (table) => [uniqueIndex().on(table.tenantId).where(sql`${table.finishedAt} is null`)],
);

/** The job workers that are alive, so that the jobs of a dead one can be freed at once. */
export const jobWorkers = pgTable("Sys_JobWorkers", {
  id: text().primaryKey(),
  nodeId: text().notNull(),
  seenAt: createdAt(),
});
