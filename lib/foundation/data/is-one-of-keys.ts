import { type Column, type SQL, sql } from "drizzle-orm";

/** For a prepared query that is given `keys` as one text, with commas between them. */
export function isOneOfKeys(column: Column): SQL {
  return sql`${column} = any(string_to_array(${sql.placeholder("keys")}, ',')::${sql.raw(column.getSQLType())}[])`;
}
