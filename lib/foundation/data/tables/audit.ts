import { type SQL, sql } from "drizzle-orm";
import { bigint, boolean, index, jsonb, pgTable, text, uuid } from "drizzle-orm/pg-core";
import type { FieldChange } from "../../../sdk/history";
import { createdAt } from "./columns";

/** The words that an entry is found by. Queries have to repeat this exactly to use its index. */
export const auditWords: SQL = sql.raw(
  `to_tsvector('simple', translate("action" || ' ' || "moduleId" || ' ' || coalesce("userName", '') || ' ' || coalesce("subject", '') || ' ' || coalesce("label", '') || ' ' || coalesce("address", ''), '.@/:_-', '      '))`,
);

/** It refers to nothing by a foreign key, since an entry outlives its user and its module. */
export const auditEntries = pgTable(
  "Sys_Audit",
  {
    id: bigint({ mode: "number" }).primaryKey().generatedAlwaysAsIdentity(),
    /** The id of the outbox message. Unique, because a message may be relayed twice. */
    messageId: uuid().unique(),
    at: createdAt(),
    /** The nil id is the host. */
    tenantId: uuid().notNull(),
    kind: text({ enum: ["action", "api", "sign-in", "command", "module", "change"] }).notNull(),
    moduleId: text().notNull(),
    action: text().notNull(),
    /** What it was done to. For a change, `table/id`. */
    subject: text(),
    /** For a change, what people call the row. */
    label: text(),
    userId: uuid(),
    userName: text(),
    /** Done by a host user as this tenant. */
    isVisit: boolean().notNull().default(false),
    address: text(),
    requestId: uuid(),
    /** Null for a success. */
    error: text(),
    details: jsonb().$type<Record<string, unknown>>(),
    changes: jsonb().$type<FieldChange[]>(),
  },
  (table) => [
    index().on(table.at, table.id),
    index().on(table.tenantId, table.at, table.id),
    index().on(table.requestId),
    index("Sys_Audit_history").on(table.subject).where(sql`kind = 'change'`),
    index("Sys_Audit_rare")
      .on(table.kind, table.at)
      .where(sql`kind in ('action', 'sign-in', 'command', 'module')`),
    index("Sys_Audit_failures").on(table.at).where(sql`error is not null`),
    index("Sys_Audit_words").using("gin", auditWords),
  ],
);
