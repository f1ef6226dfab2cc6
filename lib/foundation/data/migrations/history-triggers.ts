import type { ISql } from "postgres";
import { inMigrationTransaction } from "./migration-lock";

/** Starts with a column's name in the database. */
type Path = readonly string[];

export interface HistoryTrigger {
  readonly table: string;
  readonly exclude: readonly Path[];
  readonly mask: readonly Path[];
}

/** Before a migration, tables may be missing or have other keys, so only what is hidden is brought up to date. */
type Extent = "all" | "hide-only";

const triggerName = "portico_history";

/** Makes a schema's history triggers match what its module declares. A field that is already hidden stays hidden. */
export async function syncHistoryTriggers(
  sql: ISql,
  schema: string,
  wanted: readonly HistoryTrigger[],
  extent: Extent,
): Promise<void> {
  if ((await findChanges(sql, schema, wanted, extent)).length === 0) return;
  await inMigrationTransaction(sql, async () => {
    await sql`set local standard_conforming_strings = on`;
    for (const statement of await findChanges(sql, schema, wanted, extent)) await sql.unsafe(statement);
  });
}

async function findChanges(
  sql: ISql,
  schema: string,
  wanted: readonly HistoryTrigger[],
  extent: Extent,
): Promise<string[]> {
  const tables = await sql`
    select c.relname as name, format('%I.%I', n.nspname, c.relname) as quoted,
      (select convert_from(substring(tgargs for length(tgargs) - 1), 'UTF8') from pg_trigger where tgrelid = c.oid and tgname = ${triggerName}) as argument,
      (select coalesce(json_agg(attname order by attnum), '[]') from pg_index i join pg_attribute on attrelid = c.oid and attnum = any(indkey)
        where indrelid = c.oid and indisprimary and attname <> 'tenant_id') as key
    from pg_class c join pg_namespace n on n.oid = c.relnamespace
    where n.nspname = ${schema} and c.relkind in ('r', 'p') and not c.relispartition`;
  const absent = extent === "all" && wanted.find(({ table }) => !tables.some(({ name }) => name === table));
  if (absent) throw new Error(`It tracks the history of "${absent.table}", which no migration creates.`);
  return tables.flatMap(({ name, quoted, argument, key }) => {
    const declared = wanted.filter(({ table }) => table === name);
    if (extent === "hide-only" && argument === null) return [];
    if (extent === "all" && declared.length === 0)
      return argument === null ? [] : [`drop trigger ${triggerName} on ${quoted}`];
    // An untracked table may be about to be renamed to a tracked one, so hide the fields of all tracked tables.
    const sources: HistoryTrigger[] = [
      ...(argument ? [JSON.parse(argument)] : []),
      ...(declared.length > 0 ? declared : wanted),
    ];
    const json = JSON.stringify({
      name: `${schema}.${name}`,
      key,
      exclude: distinct(sources.flatMap(({ exclude }) => exclude)),
      mask: distinct(sources.flatMap(({ mask }) => mask)),
    });
    if (json === argument) return [];
    return [
      `create or replace trigger ${triggerName} after insert or update or delete on ${quoted}
        for each row execute function mod_portico.record_change('${json.replaceAll("'", "''")}')`,
    ];
  });
}

function distinct(paths: readonly Path[]): Path[] {
  return [...new Map(paths.map((path) => [JSON.stringify(path), path])).values()];
}
