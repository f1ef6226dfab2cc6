import type { PgDatabase } from "drizzle-orm/pg-core";
import { drizzle, type PostgresJsQueryResultHKT } from "drizzle-orm/postgres-js";
import type { Sql } from "postgres";
import type { ConnectionTarget } from "./connection-strings/connection-target";
import { openClient } from "./open-client";

/** The portal's own tables: the database itself, or a transaction on it. */
export type HostDb = PgDatabase<PostgresJsQueryResultHKT>;

export interface HostDatabase {
  readonly target: ConnectionTarget;
  readonly db: HostDb;
  readonly sql: Sql;
}

const maxConnections = 8;

export function openHostDatabase(target: ConnectionTarget): HostDatabase {
  const sql = openClient(target, { max: maxConnections, idle_timeout: 60 });
  return { target, sql, db: drizzle(sql) };
}
