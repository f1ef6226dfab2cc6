import type { PgTable } from "drizzle-orm/pg-core";
import type { Context } from "./context";
import { defineToken, type Token } from "./services";

export interface HistoryOptions<Row = Record<string, unknown>> {
  /** The text field by which the audit trail names and finds a row. */
  readonly label?: keyof Row & string;
  /** Fields that leave no trace, by property or by path: `version`, `address.notes`. */
  readonly exclude?: readonly string[];
  /** Fields whose changes are recorded without their values. */
  readonly mask?: readonly string[];
  /** Adds fields, such as `address.full`. It is given the row before a change and the row after, as JSON. */
  derive?(row: Row): Record<string, unknown>;
}

export interface TrackedTable extends HistoryOptions {
  readonly table: PgTable;
}

/** Has each change of a table recorded in the transaction that makes it. List it in a component's `history`. */
export function trackHistory<Table extends PgTable>(
  table: Table,
  options: HistoryOptions<Table["$inferSelect"]> = {},
): TrackedTable {
  return { table, ...options };
}

export interface FieldChange {
  /** A nested value is named by its path: `address.street`. */
  readonly field: string;
  readonly old: unknown;
  readonly new: unknown;
}

export interface HistoryEntry {
  readonly id: number;
  readonly at: Date;
  readonly action: string;
  /** Null for work that the portal or an event started. */
  readonly userName: string | null;
  readonly changes: readonly FieldChange[];
}

/** Reads a row's latest 100 changes, newest first, for a `HistoryPanel`. */
export const entityHistory: Token<(table: PgTable, id: string) => Promise<HistoryEntry[]>> =
  defineToken("portico.entity-history");

/** Runs around each audited action and API write. What it returns joins the entry's details. */
export interface AuditContributor {
  before?(action: string, context: Context): Promise<Record<string, unknown> | undefined>;
  after?(action: string, context: Context): Promise<Record<string, unknown> | undefined>;
}

/** Every registration runs. */
export const auditContributor: Token<AuditContributor> = defineToken("portico.audit-contributor");
