import { sql } from "drizzle-orm";
import {
  bigint,
  boolean,
  index,
  jsonb,
  pgTable,
  primaryKey,
  text,
  unique,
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
    /** Whether a shared table's rows in the target win where they differ. */
    keepsSharedRows: boolean().notNull().default(false),
    status: text({ enum: operationStatuses }).notNull().default("queued"),
    steps: textList(),
    copiedRows: bigint({ mode: "number" }).notNull().default(0),
    /** Null until they have been counted. */
    totalRows: bigint({ mode: "number" }),
    deadline: instant(),
    /** A cancelled move has the status "failed"; this flag tells it from a real failure. */
    isCancelled: boolean().notNull().default(false),
    error: text(),
    /** Where the old rows are kept until an administrator removes them. */
    sources: jsonb().$type<MoveSource[]>().notNull().default([]),
    createdAt: createdAt(),
    finishedAt: instant(),
  },
  (table) => [uniqueIndex().on(table.tenantId).where(sql`${table.finishedAt} is null`)],
);

/** Tables that were found open and have been isolated, until the host has taken note. */
export const isolationRepairs = pgTable(
  "Sys_IsolationRepairs",
  {
    id: bigint({ mode: "number" }).primaryKey().generatedAlwaysAsIdentity(),
    moduleId: text().notNull(),
    database: text().notNull(),
    tables: textList(),
    createdAt: createdAt(),
  },
  (table) => [unique("Sys_IsolationRepairs_once").on(table.moduleId, table.database)],
);

/** What a tenant's deletion or a module's purge has yet to remove from a database. */
export const leftovers = pgTable(
  "Sys_Leftovers",
  {
    id: uuid().primaryKey().defaultRandom(),
    moduleId: text().notNull(),
    /** Null for a purge, which is of all tenants. */
    tenantId: uuid(),
    tenantName: text(),
    database: text().notNull(),
    /** The connection string is encrypted. It is the fallback for when no string in use points to the database. */
    route: jsonb().$type<{ connection: string; connectionString: string }>().notNull(),
    /** Null until an attempt has failed. */
    error: text(),
    createdAt: createdAt(),
  },
  (table) => [
    unique("Sys_Leftovers_once").on(table.moduleId, table.tenantId, table.database).nullsNotDistinct(),
  ],
);

/** Every field that any version of a module has kept out of the history. */
export const hiddenFields = pgTable(
  "Sys_HiddenFields",
  {
    moduleId: text().notNull(),
    table: text().notNull(),
    kind: text({ enum: ["exclude", "mask"] }).notNull(),
    path: textList(),
  },
  (table) => [primaryKey({ columns: [table.moduleId, table.table, table.kind, table.path] })],
);

/** The job workers that are alive, so that the jobs of a dead one can be freed at once. */
export const jobWorkers = pgTable("Sys_JobWorkers", {
  id: text().primaryKey(),
  nodeId: text().notNull(),
  seenAt: createdAt(),
});
