import type { ISql } from "postgres";
import type { Borrower } from "../../data/connection-budget";
import type { ConnectionPool } from "../../data/connection-pool";
import type { ConnectionTarget } from "../../data/connection-strings/connection-target";
import { historyTable } from "../../data/migrations/migration-history";
import { beginAsTenant, rollBack } from "../../data/unit-of-work";

export interface Table {
  /** Quoted, with its schema. */
  readonly name: string;
  /** Quoted. Generated columns are left out. */
  readonly columns: string[];
  readonly isShared: boolean;
  readonly hasOwnTriggers: boolean;
}

export interface Access {
  readonly pool: ConnectionPool;
  readonly borrower: Borrower;
  readonly tenantId: string;
}

/** A transaction that sees one tenant's rows, records no history, and prints values alike on every server. */
export async function asTenantIn<T>(
  { pool, borrower, tenantId }: Access,
  target: ConnectionTarget,
  work: (sql: ISql) => Promise<T>,
): Promise<T> {
  const lease = await pool.lease(target, borrower);
  try {
    await beginAsTenant(lease, tenantId);
    await lease.sql.unsafe(`set local timezone = 'UTC'; set local datestyle = 'ISO, YMD'; set local intervalstyle = 'postgres';
      set local extra_float_digits = 3; set local bytea_output = 'hex'; set local portico.history = 'off'; set constraints all deferred`);
    const result = await work(lease.sql);
    await lease.sql.unsafe("commit");
    lease.release();
    return result;
  } catch (error) {
    await rollBack(lease);
    throw error;
  }
}

export function listTables(sql: ISql, schema: string): Promise<Table[]> {
  return sql<Table[]>`
    select format('%I.%I', n.nspname, c.relname) as name, not c.relrowsecurity as "isShared",
      (select json_agg(quote_ident(attname) order by attnum) from pg_attribute
        where attrelid = c.oid and attnum > 0 and not attisdropped and attgenerated = '') as columns,
      exists (select from pg_trigger where tgrelid = c.oid and not tgisinternal and tgname not like 'portico%') as "hasOwnTriggers"
    from pg_class c join pg_namespace n on n.oid = c.relnamespace
    where n.nspname = ${schema} and c.relkind in ('r', 'p') and not c.relispartition and c.relname <> ${historyTable}
    order by c.relname`;
}

export async function countRows(sql: ISql, schema: string): Promise<number> {
  let total = 0;
  for (const { name, isShared } of await listTables(sql, schema)) {
    if (!isShared) total += Number((await sql.unsafe(`select count(*) from ${name}`))[0]?.count);
  }
  return total;
}

/** Foreign keys are checked when a statement ends, so within one the tables may come in any order, cycles too. */
export async function inOneStatement(sql: ISql, changes: readonly string[]): Promise<void> {
  if (changes.length > 0)
    await sql.unsafe(`with ${changes.map((change, index) => `c${index} as (${change})`).join(", ")} select`);
}

export async function deleteRows(sql: ISql, schema: string): Promise<void> {
  const own = (await listTables(sql, schema)).filter(({ isShared }) => !isShared);
  await inOneStatement(
    sql,
    own.map(({ name }) => `delete from ${name}`),
  );
}
