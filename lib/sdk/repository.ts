import { and, count, eq, getTableColumns, getTableName, type SQL, sql } from "drizzle-orm";
import type { PgColumn, PgTable } from "drizzle-orm/pg-core";
import { commonErrors } from "./common-errors";
import type { Database } from "./database";
import { isUuid } from "./is-uuid";
import type { Paged } from "./paging";
import type { PorticoError } from "./portico-error";

export interface ListOptions {
  readonly where?: SQL | undefined;
  readonly orderBy?: SQL | PgColumn;
  readonly limit: number;
  readonly offset?: number;
}

export type TableWithId = PgTable & { readonly id: PgColumn };

type Row<T extends PgTable> = T["$inferSelect"];
type Id<T extends TableWithId> = T["id"]["_"]["data"];

export interface Repository<T extends TableWithId> {
  readonly provider: "drizzle-postgresql";
  find(id: Id<T>): Promise<Row<T> | undefined>;
  /** Like `find`, but a missing row is a `not-found` error. */
  get(id: Id<T>): Promise<Row<T>>;
  list(options: ListOptions): Promise<Paged<Row<T>>>;
  insert(values: T["$inferInsert"]): Promise<Row<T>>;
  /** Raises an integer `version` column, if any. With `expectedVersion`, a newer row is a `conflict`. */
  update(id: Id<T>, values: Partial<T["$inferInsert"]>, expectedVersion?: number): Promise<Row<T>>;
  /** Whether there was such a row. */
  delete(id: Id<T>): Promise<boolean>;
}

/** With the limit as a parameter, PostgreSQL would plan the query anew each time. Drizzle takes SQL there, though its types do not. */
function inlined(limit: number): number {
  return Number.isSafeInteger(limit) && limit >= 0 ? (sql.raw(String(limit)) as unknown as number) : limit;
}

/** The usual reads and writes for any table with an `id` column. */
export function createRepository<T extends TableWithId>(db: Database, typedTable: T): Repository<T> {
  // Drizzle's builders cannot follow a generic table, so rows are typed again on the way out.
  const table: TableWithId = typedTable;
  const version: PgColumn | undefined = getTableColumns(table).version;
  const notFound = (): PorticoError =>
    commonErrors.NotFound("This record does not exist. It may have been deleted.");
  // An id from a mistyped URL is a miss, not a failed transaction.
  const hasId = (id: unknown): SQL =>
    table.id.columnType === "PgUUID" && !isUuid(String(id)) ? sql`false` : eq(table.id, id);

  async function find(id: Id<T>): Promise<Row<T> | undefined> {
    const [row] = await db.select().from(table).where(hasId(id));
    return row;
  }

  return {
    provider: "drizzle-postgresql",
    find,
    async get(id) {
      const row = await find(id);
      if (!row) throw notFound();
      return row;
    },
    async list({ where, orderBy, limit, offset = 0 }) {
      // The id breaks ties, so that no row shows on two pages.
      const order = orderBy ? [orderBy, table.id] : [table.id];
      const [items, [counted]] = await Promise.all([
        db
          .select()
          .from(table)
          .where(where)
          .orderBy(...order)
          .limit(inlined(limit))
          .offset(offset),
        db.select({ total: count() }).from(table).where(where),
      ]);
      return { items, total: counted?.total ?? 0 };
    },
    async insert(values) {
      const [row] = await db.insert(table).values(values).returning();
      return row as Row<T>;
    },
    async update(id, values, expectedVersion) {
      if (expectedVersion !== undefined && !version) {
        throw new Error(`Table "${getTableName(table)}" needs a "version" column for a concurrency check.`);
      }
      const isUnchanged = version && expectedVersion !== undefined ? eq(version, expectedVersion) : undefined;
      const [row] = await db
        .update(table)
        .set(version ? { ...values, version: sql`${version} + 1` } : values)
        .where(and(hasId(id), isUnchanged))
        .returning();
      if (row) return row;
      if (!(await find(id))) throw notFound();
      throw commonErrors.ConcurrencyConflict(
        "Someone else changed this record after you opened it. Open it afresh and make your change again.",
      );
    },
    async delete(id) {
      const rows = await db.delete(table).where(hasId(id)).returning({ id: table.id });
      return rows.length > 0;
    },
  };
}
