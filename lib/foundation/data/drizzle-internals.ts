// All that the portal relies on of Drizzle's private parts. The test beside it fails when an upgrade changes them.
import type { Column } from "drizzle-orm";
import {
  PgDialect,
  type PgPreparedQuery,
  type PgSession,
  type PreparedQueryConfig,
} from "drizzle-orm/pg-core";
import { PostgresJsDatabase, PostgresJsSession } from "drizzle-orm/postgres-js";
import type { Sql } from "postgres";
import type { Database } from "../../sdk/database";

// Drizzle would remember each table's columns by its name, and so miss one that an update of a module adds.
const dialect = Object.assign(new PgDialect(), {
  casing: { getColumnCasing: (column: Column) => column.name },
});

/** Drizzle would wrap each error in one that lists the query's parameters, and so hide a `PorticoError` and log secrets. */
class PlainErrorSession extends PostgresJsSession<Sql, Record<string, never>, Record<string, never>> {
  override prepareQuery<T extends PreparedQueryConfig>(
    ...args: Parameters<PgSession["prepareQuery"]>
  ): PgPreparedQuery<T> {
    const queryWithCache = (_text: string, _params: unknown[], run: () => unknown): unknown => run();
    return Object.assign(
      super.prepareQuery<T>(...(args as Parameters<PostgresJsSession<Sql, never, never>["prepareQuery"]>)),
      { queryWithCache },
    );
  }
}

/** `client` is the part of the driver's interface that Drizzle's session calls. */
export function drizzleOver(client: object): Database {
  return new PostgresJsDatabase(dialect, new PlainErrorSession(client as Sql, dialect, undefined), undefined);
}
