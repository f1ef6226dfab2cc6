import type { ISql } from "postgres";
import { moduleSchemaName } from "../../sdk/database-names";
import type { Lease } from "../connection-pool";
import { applyMigrations, inMigrationTransaction } from "./apply-migrations";
import { checkIsolation } from "./check-isolation";
import type { HistoryTrigger } from "./history-triggers";
import type { Migration } from "./migration";

export interface ModuleSchema {
  readonly moduleId: string;
  readonly migrations: readonly Migration[];
  readonly sharedTables: readonly string[];
  /** Left out, the triggers stay as they are. */
  readonly history?: readonly HistoryTrigger[];
}

export const historyTable = "__migrations";

/** Brings a module's schema up to date in one database, and refuses a result that could leak rows. */
export function migrateModuleSchema({ sql, role }: Lease, module: ModuleSchema): Promise<string[]> {
  const schema = moduleSchemaName(module.moduleId);
  return applyMigrations(sql, {
    schema,
    historyTable,
    migrations: module.migrations,
    async before() {
      // The restricted role owns everything, so even a view or a definer's function obeys the policies.
      if (role !== "none") {
        const [database] = await sql`select current_database() as name`;
        await sql`grant create on database ${sql.identifier(database?.name)} to ${sql.identifier(role)}`;
      }
      await sql`select set_config('role', ${role}, true), set_config('search_path', ${`${schema}, public`}, true)`;
      await sql`create schema if not exists ${sql.identifier(schema)}`;
      // A backfill has to reach every tenant's rows. Nobody else sees this state: the tables are locked.
      for (const table of await securedTables(sql, schema)) {
        await sql`alter table ${sql.identifier(schema, table)} no force row level security`;
      }
    },
    async after() {
      await sql`set constraints all immediate`;
      await checkIsolation(sql, schema, [historyTable, ...module.sharedTables]);
      for (const table of await securedTables(sql, schema)) {
        await sql`alter table ${sql.identifier(schema, table)} force row level security`;
        // TRUNCATE ignores policies.
        await sql`revoke truncate on ${sql.identifier(schema, table)} from current_user`;
      }
    },
  });
}

export function dropModuleSchema({ sql }: Lease, moduleId: string): Promise<void> {
  return inMigrationTransaction(sql, async () => {
    await sql`set local lock_timeout = '30s'`;
    await sql`drop schema if exists ${sql.identifier(moduleSchemaName(moduleId))} cascade`;
  });
}

async function securedTables(sql: ISql, schema: string): Promise<string[]> {
  const rows =
    await sql`select tablename from pg_tables where schemaname = ${schema} and rowsecurity order by 1`;
  return rows.map((row) => row.tablename);
}
