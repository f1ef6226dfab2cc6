import { count } from "drizzle-orm";
import type { PgColumn } from "drizzle-orm/pg-core";
import type { HostDb } from "./host-database";

/** How many rows have each value of a column, in the form that a gauge takes. */
export async function countBy(db: HostDb, column: PgColumn): Promise<[string[], number][]> {
  const rows = await db.select({ value: column, total: count() }).from(column.table).groupBy(column);
  return rows.map(({ value, total }) => [[String(value)], total]);
}
