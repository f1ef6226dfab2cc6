import { boolean, index, integer, pgTable, primaryKey, text, unique, uuid } from "drizzle-orm/pg-core";
import { createdAt, instant, textList } from "./columns";
import { tenantReference } from "./tenants";

export const users = pgTable(
  "Sys_Users",
  {
    id: uuid().primaryKey().defaultRandom(),
    tenantId: tenantReference(),
    /** In lower case. */
    email: text().notNull(),
    name: text().notNull(),
    passwordHash: text(),
    isEnabled: boolean().notNull().default(true),
    lastSignInAt: instant(),
    createdAt: createdAt(),
  },
  (table) => [unique().on(table.tenantId, table.email).nullsNotDistinct()],
);

export const roles = pgTable(
  "Sys_Roles",
  {
    id: uuid().primaryKey().defaultRandom(),
    tenantId: tenantReference(),
    name: text().notNull(),
    /** Has every permission of its side, those of modules installed later included. */
    isAdministrator: boolean().notNull().default(false),
    permissions: textList(),
    version: integer().notNull().default(1),
  },
  (table) => [unique().on(table.tenantId, table.name).nullsNotDistinct()],
);

const userReference = () =>
  uuid()
    .notNull()
    .references(() => users.id, { onDelete: "cascade" });

export const userRoles = pgTable(
  "Sys_UserRoles",
  {
    userId: userReference(),
    roleId: uuid()
      .notNull()
      .references(() => roles.id, { onDelete: "cascade" }),
  },
  (table) => [primaryKey({ columns: [table.userId, table.roleId] }), index().on(table.roleId)],
);

export const sessions = pgTable(
  "Sys_Sessions",
  {
    id: uuid().primaryKey().defaultRandom(),
    userId: userReference(),
    /** The tenant that a host user has opened the portal as. */
    visitedTenantId: tenantReference(),
    expiresAt: instant().notNull(),
  },
  (table) => [index().on(table.userId)],
);

export const tokens = pgTable(
  "Sys_Tokens",
  {
    id: uuid().primaryKey().defaultRandom(),
    userId: userReference(),
    name: text().notNull(),
    hash: text().notNull().unique(),
    /** Null for whatever its owner may do. */
    permissions: text().array(),
    expiresAt: instant().notNull(),
    createdAt: createdAt(),
  },
  (table) => [index().on(table.userId)],
);

/** Who an identity provider says that a user is. */
export const externalLogins = pgTable(
  "Sys_ExternalLogins",
  {
    tenantId: tenantReference(),
    issuer: text().notNull(),
    subject: text().notNull(),
    userId: userReference(),
  },
  (table) => [
    unique().on(table.tenantId, table.issuer, table.subject).nullsNotDistinct(),
    index().on(table.userId),
  ],
);

/** A user's one live link for choosing a password. */
export const accountLinks = pgTable("Sys_AccountLinks", {
  userId: userReference().primaryKey(),
  hash: text().notNull().unique(),
  expiresAt: instant().notNull(),
});

/** Counts recent attempts, for throttling. */
export const attempts = pgTable("Sys_Attempts", {
  key: text().primaryKey(),
  count: integer().notNull(),
  resetsAt: instant().notNull(),
});
