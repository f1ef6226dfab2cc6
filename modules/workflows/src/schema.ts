import { sql } from "drizzle-orm";
import {
  boolean,
  foreignKey,
  index,
  integer,
  json,
  type PgColumn,
  text,
  timestamp,
  unique,
  uuid,
} from "drizzle-orm/pg-core";
import { defineDatabase } from "portico-portal/sdk";
import type { Definition } from "./contracts";

export const database = defineDatabase({ moduleId: "workflows", connection: "Workflows" });

const id = () => uuid().primaryKey().defaultRandom();
const moment = (name: string) => timestamp(name, { withTimezone: true });

/** Foreign keys see past row-level security, so these name the tenant too. */
const belongsTo = (
  name: string,
  columns: [PgColumn, PgColumn],
  parent: { tenantId: PgColumn; id: PgColumn },
) => foreignKey({ name, columns, foreignColumns: [parent.tenantId, parent.id] }).onDelete("cascade");

export const workflows = database.tenantTable(
  "workflows",
  {
    id: id(),
    name: text().notNull(),
    /** Set for one that a module's code defines. */
    codeKey: text("code_key"),
    draft: json().$type<Definition>().notNull(),
    publishedNumber: integer("published_number"),
    /** Of the published version, as is `event`. */
    trigger: text().$type<Definition["trigger"]["type"]>(),
    event: text(),
    isPaused: boolean("is_paused").notNull().default(false),
    secretHash: text("secret_hash"),
    /** The steps' permissions that the secret's maker had. Null is all of them. */
    secretPermissions: json("secret_permissions").$type<string[]>(),
    /** A scheduled tick counts only while it has this stamp. */
    scheduleStamp: uuid("schedule_stamp"),
    nextTickAt: moment("next_tick_at"),
    version: integer().notNull().default(1),
  },
  (table) => [
    unique("workflows_of_tenant").on(table.tenantId, table.id),
    unique("workflows_by_code").on(table.tenantId, table.codeKey),
    index("workflows_by_event").on(table.tenantId, table.event),
  ],
);

const workflowId = () => uuid("workflow_id").notNull();

export const versions = database.tenantTable(
  "versions",
  {
    id: id(),
    workflowId: workflowId(),
    number: integer().notNull(),
    definition: json().$type<Definition>().notNull(),
    publishedAt: moment("published_at").notNull().defaultNow(),
  },
  (table) => [
    unique("versions_by_number").on(table.tenantId, table.workflowId, table.number),
    belongsTo("versions_workflow", [table.tenantId, table.workflowId], workflows),
  ],
);

export const runStatuses = ["running", "waiting", "succeeded", "failed", "cancelled"] as const;

export const runs = database.tenantTable(
  "runs",
  {
    id: id(),
    workflowId: workflowId(),
    number: integer().notNull(),
    status: text({ enum: runStatuses }).notNull(),
    /** Why it waits, or why it failed. */
    reason: text(),
    input: json(),
    depth: integer().notNull(),
    stepId: text("step_id"),
    /** Rises with each change. A job that was queued for an earlier turn does nothing. */
    turn: integer().notNull().default(0),
    /** When the job of turn `dueTurn` is due, and with which outcome. A lost job is made again from these. */
    dueAt: moment("due_at"),
    dueTurn: integer("due_turn"),
    dueOutcome: text("due_outcome"),
    /** The run that began the chain which led to this one. */
    chainId: uuid("chain_id"),
    startedBy: text("started_by").notNull(),
    startedAt: moment("started_at").notNull().defaultNow(),
    endedAt: moment("ended_at"),
  },
  (table) => [
    index("runs_by_time").on(table.tenantId, table.startedAt),
    index("runs_by_workflow").on(table.tenantId, table.workflowId, table.startedAt),
    index("runs_by_due").on(table.tenantId, table.dueAt).where(sql`due_at is not null`),
    index("runs_by_chain").on(table.tenantId, table.chainId).where(sql`chain_id is not null`),
    unique("runs_of_tenant").on(table.tenantId, table.id),
    belongsTo("runs_workflow", [table.tenantId, table.workflowId], workflows),
  ],
);

/** One row for each tenant. Counting the runs themselves would forget those of a deleted workflow. */
export const runCounts = database.tenantTable(
  "run_counts",
  { id: id(), day: text().notNull(), count: integer().notNull() },
  (table) => [unique("run_counts_once").on(table.tenantId)],
);

const runId = () => uuid("run_id").notNull();

/** A workflow has no loops, so a run meets each step once at most. */
export const runSteps = database.tenantTable(
  "run_steps",
  {
    id: id(),
    runId: runId(),
    stepId: text("step_id").notNull(),
    title: text().notNull(),
    input: json(),
    output: json(),
    /** Null until the step has ended. */
    outcome: text(),
    error: text(),
    attempts: integer().notNull().default(0),
    startedAt: moment("started_at").notNull().defaultNow(),
  },
  (table) => [
    unique("run_steps_once").on(table.tenantId, table.runId, table.stepId),
    belongsTo("run_steps_run", [table.tenantId, table.runId], runs),
  ],
);

/** Only open ones. The decision goes into its step's output. */
export const approvals = database.tenantTable(
  "approvals",
  {
    id: id(),
    runId: runId(),
    question: text().notNull(),
    assignee: text(),
    dueAt: moment("due_at").notNull(),
  },
  (table) => [
    index("approvals_by_due").on(table.tenantId, table.dueAt),
    unique("approvals_once").on(table.tenantId, table.runId),
    belongsTo("approvals_run", [table.tenantId, table.runId], runs),
  ],
);

export type Workflow = typeof workflows.$inferSelect;
export type Run = typeof runs.$inferSelect;
