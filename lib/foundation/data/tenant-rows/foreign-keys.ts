import type { ISql } from "postgres";
import { tenantColumnName } from "../../../sdk/database-names";
import type { Table } from "./tenant-tables";

export interface KeyEnd {
  readonly name: string;
  readonly itself: string;
  readonly hasTenantColumn: boolean;
  /** Undefined for a table outside those that were asked about. */
  readonly table: Table | undefined;
}

/** From the table `child`, as `c`, to the table `parent`, as `p`. */
export interface ForeignKey {
  readonly child: KeyEnd;
  readonly parent: KeyEnd;
  readonly condition: string;
  /** Whether it includes the tenant, and so cannot lead to another tenant's row. */
  readonly staysInTenant: boolean;
  /** Whether deleting the parent deletes the child. */
  readonly cascades: boolean;
}

/** Every foreign key that leads to or from one of the tables. */
export async function listForeignKeys(sql: ISql, tables: readonly Table[]): Promise<ForeignKey[]> {
  const describeEnd = (id: "conrelid" | "confrelid"): string => `(
    select json_build_object('name', relname, 'root', (pg_identify_object('pg_class'::regclass, coalesce(pg_partition_root(r.oid), r.oid), 0)).identity,
      'itself', concat(case relkind when 'r' then 'only ' end, (pg_identify_object('pg_class'::regclass, r.oid, 0)).identity),
      'hasTenantColumn', exists (select from pg_attribute where attrelid = r.oid and attname = '${tenantColumnName}' and atttypid = 'uuid'::regtype))
    from pg_class r where r.oid = ${id})`;
  const keys = await sql.unsafe(`
    select ${describeEnd("conrelid")} as child, ${describeEnd("confrelid")} as parent, confdeltype = 'c' as cascades, pairs.*
    from pg_constraint, lateral (
      select string_agg(format('c.%I = p.%I', c.attname, p.attname), ' and ') as condition,
        bool_or(c.attname = '${tenantColumnName}' and p.attname = '${tenantColumnName}') as "staysInTenant"
      from unnest(conkey, confkey) pair (child, parent)
        join pg_attribute c on (c.attrelid, c.attnum) = (conrelid, pair.child)
        join pg_attribute p on (p.attrelid, p.attnum) = (confrelid, pair.parent)) pairs
    where contype = 'f' and conparentid = 0`);
  const withTable = (end: Omit<KeyEnd, "table"> & { root: string }): KeyEnd => ({
    ...end,
    table: tables.find(({ quoted }) => quoted === end.root),
  });
  return keys
    .map(({ child, parent, condition, staysInTenant, cascades }) => ({
      child: withTable(child),
      parent: withTable(parent),
      condition,
      staysInTenant,
      cascades,
    }))
    .filter(({ child, parent }) => child.table || parent.table);
}

export function joined({ child, parent, condition }: ForeignKey): string {
  return `from ${child.itself} c join ${parent.itself} p on ${condition}`;
}

export function leadsToTenantTable({ parent }: ForeignKey): boolean {
  return parent.table?.isShared === false;
}
