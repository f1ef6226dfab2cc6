import type { ISql } from "postgres";
import { inMigrationTransaction } from "./apply-migrations";

export interface HistoryTrigger {
  readonly table: string;
  /** Paths that start with a column's name in the database. */
  readonly exclude: readonly (readonly string[])[];
  readonly mask: readonly (readonly string[])[];
}

const triggerName = "portico_history";

/** Makes a schema's history triggers match what its module declares. */
export async function syncHistoryTriggers(
  sql: ISql,
  schema: string,
  wanted: readonly HistoryTrigger[],
): Promise<void> {
  if ((await findChanges(sql, schema, wanted)).length === 0) return;
  await inMigrationTransaction(sql, async () => {
    await sql`set local lock_timeout = '30s'`;
    for (const statement of await findChanges(sql, schema, wanted)) await sql.unsafe(statement);
  });
}

async function findChanges(sql: ISql, schema: string, wanted: readonly HistoryTrigger[]): Promise<string[]> {
  const tables = await sql`
    select c.relname as name, format('%I.%I', n.nspname, c.relname) as quoted,
      (select convert_from(substring(tgargs for length(tgargs) - 1), 'UTF8') from pg_trigger where tgrelid = c.oid and tgname = ${triggerName}) as argument,
      (select coalesce(json_agg(attname order by attnum), '[]') from pg_index i join pg_attribute on attrelid = c.oid and attnum = any(indkey)
        where indrelid = c.oid and indisprimary and attname <> 'tenant_id') as key
    from pg_class c join pg_namespace n on n.oid = c.relnamespace
    where n.nspname = ${schema} and c.relkind in ('r', 'p') and not c.relispartition`;
  const absent = wanted.find(({ table }) => !tables.some(({ name }) => name === table));
  if (absent) throw new Error(`It tracks the history of "${absent.table}", which no migration creates.`);
  return tables.flatMap(({ name, quoted, argument, key }) => {
    const trigger = wanted.find(({ table }) => table === name);
    const json = trigger
      ? JSON.stringify({ name: `${schema}.${name}`, key, exclude: trigger.exclude, mask: trigger.mask })
      : null;
    if (json === argument) return [];
    if (json === null) return [`drop trigger ${triggerName} on ${quoted}`];
    return [
      `create or replace trigger ${triggerName} after insert or update or delete on ${quoted}
        for each row execute function mod_portico.record_change('${json.replaceAll("'", "''")}')`,
    ];
  });
}
