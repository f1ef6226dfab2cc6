import type { ISql } from "postgres";
import type { PorticoError } from "../../../sdk/portico-error";
import { isolationErrors } from "./errors";
import { extendsTenantTable, isIsolated, isShared, parentsOf, type TableSecurity } from "./read-tables";

/** Why the tables, as a migration has left them, would let tenants read each other's rows. */
export function findLeak(
  tables: readonly TableSecurity[],
  sharedTables: readonly string[],
): PorticoError | undefined {
  for (const table of tables) {
    if (isShared(table, tables, sharedTables)) continue;
    if (!isIsolated(table) && !extendsTenantTable(table, tables)) {
      return isolationErrors.TableNotIsolated(
        `Table "${table.name}" lacks the tenant policy, or has a looser one, so tenants could read each other's rows. Declare it with tenantTable(), or with sharedTable() if they should.`,
      );
    }
    // A query of a parent reads its children under the parent's policies alone.
    const parent = parentsOf(table, tables).find(
      (each) => isShared(each, tables, sharedTables) && !isIsolated(each),
    );
    if (parent) {
      return isolationErrors.TableNotIsolated(
        `Table "${table.name}" inherits from the shared table "${parent.name}", through which every tenant could read its rows. Make that a tenantTable() too.`,
      );
    }
  }
  return undefined;
}

/** The names, by id, of other schemas' tables that a name without a schema could reach. */
export async function listNeighbours(sql: ISql, schema: string): Promise<ReadonlyMap<string, string>> {
  const tables = await sql`
    select c.oid::text as id, format('%I.%I', nspname, relname) as name from pg_class c join pg_namespace n on n.oid = relnamespace
    where relkind in ('r', 'p') and nspname = any(current_schemas(false)) and nspname <> ${schema}
      and not exists (select from pg_depend where classid = 'pg_class'::regclass and objid = c.oid and deptype = 'e')`;
  return new Map(tables.map(({ id, name }) => [id, name]));
}

/** Returns an error if this transaction changed tables outside the module's schema, or its role bypasses policies. */
export async function findSchemaViolation(
  sql: ISql,
  schema: string,
  neighbours: ReadonlyMap<string, string>,
): Promise<PorticoError | undefined> {
  const gone = await sql`select relation::text as id from pg_locks where pid = pg_backend_pid()
    and mode = 'AccessExclusiveLock' and not exists (select from pg_class where oid = relation)`;
  const dropped = gone.map(({ id }) => neighbours.get(id)).find((name) => name !== undefined);
  if (dropped) {
    return isolationErrors.TableNotIsolated(
      `A migration drops ${dropped}, outside the module's schema "${schema}". Name that schema in the statement.`,
    );
  }
  const [table] = await sql`
    select n.nspname as schema, c.relname as name from pg_class c join pg_namespace n on n.oid = c.relnamespace
    where c.relkind in ('r', 'p', 'm', 'f') and c.relpersistence <> 't' and n.nspname <> ${schema}
      and c.oid in (select relation from pg_locks where pid = pg_backend_pid() and mode = 'AccessExclusiveLock')
      and not exists (select from pg_depend where classid = 'pg_class'::regclass and objid = c.oid and deptype = 'e')
    order by 1, 2 limit 1`;
  if (table) {
    return isolationErrors.TableNotIsolated(
      `A migration creates or alters "${table.schema}"."${table.name}", outside the module's schema "${schema}".`,
    );
  }
  const [role] =
    await sql`select rolname as name from pg_roles where rolname = current_user and (rolsuper or rolbypassrls)`;
  return (
    role &&
    isolationErrors.TableNotIsolated(
      `A migration lets the role ${role.name} skip row-level security. Remove that statement.`,
    )
  );
}
