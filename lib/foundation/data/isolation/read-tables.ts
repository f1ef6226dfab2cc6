import type { ISql } from "postgres";
import { historyTable, tenantColumnName, tenantSetting } from "../../../sdk/database-names";
import { allTenantsPolicy } from "./all-tenants";

export interface Policy {
  readonly name: string;
  readonly quoted: string;
  readonly isPermissive: boolean;
  readonly using: string | null;
  readonly check: string | null;
}

/** What the catalogue says of one table's row-level security. */
export interface TableSecurity {
  readonly name: string;
  /** With its schema. */
  readonly quoted: string;
  /** A materialised view or a foreign table cannot have policies. */
  readonly takesPolicies: boolean;
  readonly isEnabled: boolean;
  readonly isForced: boolean;
  readonly isPartition: boolean;
  /** Quoted. */
  readonly parents: readonly string[];
  readonly hasTenantColumn: boolean;
  readonly defaultsToTenant: boolean;
  readonly owner: string;
  readonly ownerMayRead: boolean;
  readonly ownerMayTruncate: boolean;
  readonly policies: readonly Policy[];
}

// The SDK's policy as PostgreSQL prints it back, and the same without its subquery.
const currentTenant = `(NULLIF(current_setting('${tenantSetting}'::text, true), ''::text))::uuid`;
export const ownRowsOnly = `(${tenantColumnName} = ( SELECT ${currentTenant} AS "nullif"))`;
const safeConditions = [ownRowsOnly, `(${tenantColumnName} = ${currentTenant})`, "false", null];

/** Conditions are printed for the search path, so that has to start with `schema`. */
export function readTables(sql: ISql, schema: string): Promise<TableSecurity[]> {
  return sql<TableSecurity[]>`
    select c.relname as name, format('%I.%I', n.nspname, c.relname) as quoted, c.relkind in ('r', 'p') as "takesPolicies",
      c.relrowsecurity as "isEnabled", c.relforcerowsecurity as "isForced", c.relispartition as "isPartition",
      to_json(array(select (pg_identify_object('pg_class'::regclass, inhparent, 0)).identity from pg_inherits where inhrelid = c.oid)) as parents,
      a.attnum is not null as "hasTenantColumn",
      coalesce(strpos(pg_get_expr(d.adbin, c.oid), ${tenantSetting}) > 0, false) as "defaultsToTenant",
      c.relowner::regrole::text as owner, granted.privileges @> '{SELECT}' as "ownerMayRead",
      granted.privileges @> '{TRUNCATE}' as "ownerMayTruncate",
      to_json(array(select json_build_object('name', polname, 'quoted', quote_ident(polname), 'isPermissive', polpermissive,
        'using', pg_get_expr(polqual, c.oid), 'check', pg_get_expr(polwithcheck, c.oid)) from pg_policy where polrelid = c.oid)) as policies
    from pg_class c join pg_namespace n on n.oid = c.relnamespace
      left join pg_attribute a on a.attrelid = c.oid and a.attname = ${tenantColumnName} and a.atttypid = 'uuid'::regtype
      left join pg_attrdef d on d.adrelid = c.oid and d.adnum = a.attnum,
      lateral (select array(select privilege_type from aclexplode(coalesce(c.relacl, acldefault('r', c.relowner)))
        where grantee = c.relowner) as privileges) granted
    where n.nspname = ${schema} and c.relkind in ('r', 'p', 'm', 'f') and c.relname <> ${historyTable}
      and not exists (select from pg_depend where classid = 'pg_class'::regclass and objid = c.oid and deptype = 'e')
    order by c.relname`;
}

/** The permissive policies that apply to tenants. They are joined by OR, so one loose policy breaks isolation. */
export function grantingPolicies({ policies }: TableSecurity): Policy[] {
  return policies.filter(({ isPermissive, name }) => isPermissive && name !== allTenantsPolicy);
}

export function isLoose({ using, check }: Policy): boolean {
  return !safeConditions.includes(using) || !safeConditions.includes(check);
}

/** Whether its definition keeps tenants apart. The portal forces that on the table's owner itself. */
export function isIsolated(table: TableSecurity): boolean {
  if (!table.takesPolicies) return !table.ownerMayRead;
  const policies = grantingPolicies(table);
  return table.isEnabled && policies.length > 0 && !policies.some(isLoose);
}

export function parentsOf(table: TableSecurity, all: readonly TableSecurity[]): TableSecurity[] {
  return all.filter(({ quoted }) => table.parents.includes(quoted));
}

export function isShared(
  table: TableSecurity,
  all: readonly TableSecurity[],
  declared: readonly string[],
): boolean {
  if (declared.includes(table.name)) return true;
  return table.isPartition && parentsOf(table, all).some((parent) => isShared(parent, all, declared));
}

/** Whether it is a partition or child of a tenant table. Policies are not inherited, so the portal adds one. */
export function extendsTenantTable(table: TableSecurity, all: readonly TableSecurity[]): boolean {
  return (
    table.takesPolicies &&
    table.hasTenantColumn &&
    !grantingPolicies(table).some(isLoose) &&
    parentsOf(table, all).some((parent) => isIsolated(parent) || extendsTenantTable(parent, all))
  );
}
