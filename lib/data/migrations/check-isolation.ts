import type { ISql } from "postgres";
import { tenantColumnName, tenantSetting } from "../../sdk/database-names";
import { PorticoError } from "../../sdk/portico-error";

// The SDK's policy as PostgreSQL prints it back, and the same without its subquery.
const currentTenant = `(NULLIF(current_setting('${tenantSetting}'::text, true), ''::text))::uuid`;
const ownRowsOnly = `(${tenantColumnName} = ( SELECT ${currentTenant} AS "nullif"))`;
const plainly = `(${tenantColumnName} = ${currentTenant})`;

/** Throws unless every table that the running migration left behind keeps tenants apart or is shared. */
export async function checkIsolation(
  sql: ISql,
  schema: string,
  sharedTables: readonly string[],
): Promise<void> {
  // Permissive policies add up, so a single looser one would undo the right one.
  const tables = await sql`
    select n.nspname as schema, c.relname as name, c.relrowsecurity and coalesce((
      select bool_and(
        coalesce(pg_get_expr(p.polqual, c.oid), '') in (${ownRowsOnly}, ${plainly})
        and coalesce(pg_get_expr(p.polwithcheck, c.oid), ${plainly}) in (${ownRowsOnly}, ${plainly}))
      from pg_policy p where p.polrelid = c.oid and p.polpermissive), false) as "isIsolated"
    from pg_class c join pg_namespace n on n.oid = c.relnamespace
    where c.relkind in ('r', 'p', 'm', 'f') and c.relpersistence <> 't' and (n.nspname = ${schema} or c.oid in (
      select relation from pg_locks where pid = pg_backend_pid() and mode = 'AccessExclusiveLock'))
    order by 1, 2`;
  for (const table of tables) {
    if (table.schema !== schema) {
      throw refuse(
        `A migration creates or alters "${table.schema}"."${table.name}", outside the module's schema "${schema}".`,
      );
    }
    if (!table.isIsolated && !sharedTables.includes(table.name)) {
      throw refuse(
        `Table "${table.name}" lacks the tenant policy, or has a looser one, so tenants could read each other's rows. Declare it with tenantTable(), or with sharedTable() if they should.`,
      );
    }
  }
}

function refuse(message: string): PorticoError {
  return new PorticoError("invalid", "TableNotIsolated", message);
}
