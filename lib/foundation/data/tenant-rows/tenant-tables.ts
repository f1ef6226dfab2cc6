import type { ISql } from "postgres";
import { tenantColumnName, tenantSetting } from "../../../sdk/database-names";
import { isIsolated, readTables } from "../isolation/read-tables";

export interface Table {
  readonly name: string;
  readonly schema: string;
  /** With its schema. */
  readonly quoted: string;
  /** The table as named in FROM or DELETE. Includes its partitions, but not tables that inherit from it. */
  readonly itself: string;
  /** Quoted, by name, so that two databases may have them in different orders. */
  readonly columns: readonly string[];
  readonly generatedColumns: readonly string[];
  /** Of the type `oid` or an array of it, which may name a large object. */
  readonly oidColumns: readonly string[];
  readonly hasKey: boolean;
  readonly isShared: boolean;
}

/** The tables of some schemas that hold a tenant's rows, or rows that all tenants share. */
export async function listTables(sql: ISql, schemas: readonly string[]): Promise<Table[]> {
  const tables: Table[] = [];
  for (const schema of schemas) {
    const shapes = await sql<Omit<Table, "schema" | "quoted" | "isShared">[]>`
      select c.relname as name, format('%s%I.%I', case relkind when 'r' then 'only ' end, nspname, c.relname) as itself,
        coalesce(json_agg(quote_ident(attname) order by attname), '[]') as columns,
        coalesce(json_agg(quote_ident(attname)) filter (where attgenerated <> ''), '[]') as "generatedColumns",
        coalesce(json_agg(quote_ident(attname)) filter (where 'oid'::regtype in (atttypid, typbasetype, typelem, (select e.typbasetype from pg_type e where e.oid = t.typelem))), '[]') as "oidColumns",
        exists (select from pg_index where indrelid = c.oid and indisunique) as "hasKey"
      from pg_class c join pg_namespace n on n.oid = c.relnamespace
        join pg_attribute on attrelid = c.oid and attnum > 0 and not attisdropped join pg_type t on t.oid = atttypid
      where nspname = ${schema} and relkind in ('r', 'p') and not relispartition group by c.oid, nspname`;
    for (const security of await readTables(sql, schema)) {
      const shape = shapes.find(({ name }) => name === security.name);
      const isShared = !isIsolated(security);
      // Skip a table that is neither shared nor has a tenant column: it holds no tenant's rows.
      if (shape && (isShared || security.hasTenantColumn))
        tables.push({ ...shape, schema, quoted: security.quoted, isShared });
    }
  }
  return tables;
}

/** SQL for "the row `alias` is the current tenant's". Needed because the all-tenants policy shows every row. */
export function isOwn(alias: string): string {
  return `${alias}.${tenantColumnName} = current_setting('${tenantSetting}')::uuid`;
}

/** `from … t where …` for the rows that the tenant has in a table. Of a shared table, that is all. */
export function rowsOf({ itself, isShared }: Table): string {
  return `from ${itself} t where ${isShared ? "true" : isOwn("t")}`;
}

export async function countRows(sql: ISql, tables: readonly Table[]): Promise<number> {
  let total = 0;
  for (const table of tables)
    total += Number((await sql.unsafe(`select count(*) ${rowsOf(table)}`))[0]?.count);
  return total;
}

export async function holds(sql: ISql, fromWhere: string): Promise<boolean> {
  return (await sql.unsafe(`select 1 ${fromWhere} limit 1`)).length > 0;
}

/** Foreign keys are checked when a statement ends, so within one the tables may come in any order, cycles too. */
export async function inOneStatement(sql: ISql, changes: readonly string[]): Promise<void> {
  if (changes.length > 0)
    await sql.unsafe(`with ${changes.map((change, index) => `c${index} as (${change})`).join(", ")} select`);
}
