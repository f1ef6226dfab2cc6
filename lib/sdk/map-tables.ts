import type { PgTable } from "drizzle-orm/pg-core";
import { commonErrors } from "./common-errors";

/**
 * Maps one row shape to several tables, and returns a function that picks one by name.
 * Export each table from src/schema.ts, so that migrations are generated for it.
 */
export function mapTables<Table extends PgTable>(
  names: readonly string[],
  define: (name: string) => Table,
): (name: string) => Table {
  const tables = new Map(names.map((name) => [name, define(name)]));
  return (name) => {
    const table = tables.get(name);
    if (!table)
      throw commonErrors.UnknownTable(`There is no table "${name}". Choose one of: ${names.join(", ")}.`);
    return table;
  };
}
