import { type SQL, sql } from "drizzle-orm";
import { bigint, boolean, index, integer, jsonb, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import type { RequiredFeature } from "../../../sdk/plans";
import { bytes, createdAt, instant, textList } from "./columns";

export const moduleStates = ["Ready", "MissingFiles", "Incompatible", "Error"] as const;

/** What should run. Every node makes itself match this table. */
export const modules = pgTable("Sys_Modules", {
  id: text().primaryKey(),
  version: text().notNull(),
  previousVersion: text(),
  state: text({ enum: moduleStates }).notNull(),
  reason: text(),
  isEnabled: boolean().notNull(),
  isSystem: boolean().notNull().default(false),
  /** Rises when the same version has to be loaded afresh. */
  revision: integer().notNull().default(0),
  /** Every module that it needs, directly or not. */
  requires: textList(),
  waitingFor: textList(),
  manifest: jsonb().notNull(),
  outline: jsonb().notNull(),
  installedAt: createdAt(),
  updatedAt: createdAt(),
});

export const modulePackages = pgTable(
  "Sys_ModulePackages",
  {
    moduleId: text().notNull(),
    version: text().notNull(),
    digest: text().notNull(),
    source: text({ enum: ["bundled", "upload", "registry"] }).notNull(),
    /** The public key whose signature was verified. */
    signer: text(),
    /** Whether this version has ever run here. */
    outcome: text({ enum: ["untried", "ran", "failed"] })
      .notNull()
      .default("untried"),
    manifest: jsonb().notNull(),
    outline: jsonb().notNull(),
    readme: text(),
    archive: bytes().notNull(),
    createdAt: createdAt(),
  },
  (table) => [primaryKey({ columns: [table.moduleId, table.version] })],
);

export const publishers = pgTable("Sys_Publishers", {
  /** An Ed25519 public key. */
  key: text().primaryKey(),
  name: text().notNull(),
  createdAt: createdAt(),
});

export const operationKinds = [
  "install",
  "update",
  "rollback",
  "enable",
  "disable",
  "repair",
  "uninstall",
  "purge",
] as const;
export const operationStatuses = ["queued", "running", "succeeded", "failed"] as const;

/** The queue of module operations, and their history. */
export const moduleOperations = pgTable(
  "Sys_ModuleOperations",
  {
    id: bigint({ mode: "number" }).primaryKey().generatedAlwaysAsIdentity(),
    moduleId: text().notNull(),
    kind: text({ enum: operationKinds }).notNull(),
    request: jsonb().notNull(),
    status: text({ enum: operationStatuses }).notNull().default("queued"),
    /** Set with the change itself, so that a crash just after it is not mistaken for a failure. */
    isCommitted: boolean().notNull().default(false),
    attempts: integer().notNull().default(0),
    steps: textList(),
    error: text(),
    fromVersion: text(),
    toVersion: text(),
    requestedBy: text().notNull(),
    createdAt: createdAt(),
    finishedAt: instant(),
  },
  (table) => [index().on(table.moduleId, table.id), index().on(table.status)],
);

export const menus = pgTable(
  "Sys_Menus",
  {
    /** `{ModuleId}.{MenuId}` */
    id: text().primaryKey(),
    moduleId: text()
      .notNull()
      .references(() => modules.id, { onDelete: "cascade" }),
    parentId: text(),
    title: text().notNull(),
    /** Null for a group. */
    href: text(),
    icon: text(),
    order: integer().notNull(),
    permission: text(),
    feature: jsonb().$type<RequiredFeature>(),
    side: text({ enum: ["host", "tenant"] }),
  },
  (table) => [index().on(table.moduleId)],
);

export const heartbeatSeconds = 5;

export const nodes = pgTable("Sys_Nodes", {
  id: text().primaryKey(),
  name: text().notNull(),
  /** Where it listens. */
  url: text().notNull(),
  portalVersion: text().notNull(),
  /** The version of each module that it runs. */
  modules: jsonb().$type<Record<string, string>>().notNull(),
  seenAt: createdAt(),
});

export const isLiveNode: SQL = sql`${nodes.seenAt} > now() - make_interval(secs => ${heartbeatSeconds * 4})`;
