import type { ISql } from "postgres";
import type { Lease } from "../connection-pool";
import { createPlannerHint, plannerHint } from "./all-tenants";
import { planAdmission, planRepairs, type RepairRules, type Repairs } from "./plan-repairs";
import { readTables } from "./read-tables";

/** All that a module's schema needs to keep tenants apart, to be run in this order as the session's own user. */
export async function findRepairs(
  { sql, role }: Lease,
  schema: string,
  rules: RepairRules,
): Promise<Repairs> {
  const [tables, foreign, addHint] = await Promise.all([
    readTables(sql, schema),
    role === "none" ? [] : findForeignOwned(sql, schema, role),
    rules.admitsAllTenants ? findMissingHint(sql, schema, role) : [],
  ]);
  const owner = role === "none" ? undefined : role;
  const repairs = planRepairs(
    tables.map((table) => ({ ...table, owner: owner ?? table.owner })),
    rules,
  );
  return {
    statements: [...foreign.map(({ statement }) => statement), ...addHint, ...repairs.statements],
    openTables: [...repairs.openTables, ...foreign.flatMap(({ view }) => view ?? [])],
  };
}

/** Puts all tenants' rows of a schema within a migration's reach. Leaves that schema as the search path. */
export async function admitAllTenants(lease: Lease, schema: string): Promise<void> {
  const { sql, role } = lease;
  await sql`select set_config('role', 'none', true), set_config('search_path', ${schema}, true)`;
  const forced = (await readTables(sql, schema)).filter(({ isForced }) => isForced);
  const admissions = forced.flatMap(planAdmission);
  if (admissions.length > 0)
    await applyRepairs(lease, { statements: [...(await findMissingHint(sql, schema, role)), ...admissions] });
}

export async function applyRepairs(
  { sql, role }: Lease,
  { statements }: Pick<Repairs, "statements">,
): Promise<void> {
  if (statements.length === 0) return;
  await sql.unsafe(["set local role none", ...statements, `set local role ${role}`].join(";\n"));
}

async function findMissingHint(sql: ISql, schema: string, role: string): Promise<string[]> {
  const [lacking] =
    await sql`select quote_ident(nspname) as schema from pg_namespace n where nspname = ${schema}
    and not exists (select from pg_proc where pronamespace = n.oid and proname = ${plannerHint})`;
  if (!lacking) return [];
  const handOver = `alter function ${lacking.schema}.${plannerHint}() owner to ${role}`;
  return [createPlannerHint(lacking.schema), ...(role === "none" ? [] : [handOver])];
}

/** A view or a definer's function runs as its owner, so everything has to belong to the role that obeys the policies. */
function findForeignOwned(
  sql: ISql,
  schema: string,
  role: string,
): Promise<{ statement: string; view: string | null }[]> {
  return sql`
    select format('alter %s %s owner to %I', object.type, object.identity, ${role}::text) as statement,
      case when object.type = 'view' then object.name end as view
    from pg_namespace n, lateral (
      select 0 as turn, 'pg_namespace'::regclass as class, n.oid, n.nspowner as owner
      union all select 1, 'pg_class', oid, relowner from pg_class where relnamespace = n.oid and relkind in ('r', 'p', 'v', 'm', 'S', 'f')
      union all select 1, 'pg_type', oid, typowner from pg_type where typnamespace = n.oid
      union all select 1, 'pg_proc', oid, proowner from pg_proc where pronamespace = n.oid) owned,
      pg_identify_object(class, owned.oid, 0) object
    where n.nspname = ${schema} and owner <> ${role}::text::regrole and pg_has_role(session_user, owner, 'usage')
      and not exists (select from pg_depend where classid = class and objid = owned.oid and objsubid = 0
        and (deptype in ('e', 'i') or deptype = 'a' and object.type = 'sequence'))
    order by turn`;
}
