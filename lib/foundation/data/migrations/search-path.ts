import type { ISql } from "postgres";
import { plannerHint } from "../isolation/all-tenants";

/**
 * The module's own schema, then those that hold extensions. Another module's schema, where release 0.1.0
 * put them, is included only for a module that names the extension: it brings that module's tables along.
 */
export async function findSearchPath(sql: ISql, schema: string, texts: readonly string[]): Promise<string> {
  const extensions = await sql`
    select extname as name, nspname as schema, quote_ident(nspname) as quoted
    from pg_extension join pg_namespace n on n.oid = extnamespace
    where nspname not in ('pg_catalog', 'public', ${schema}) order by nspname`;
  const needed = extensions.filter(
    (each) => !each.schema.startsWith("mod_") || texts.some((text) => text.toLowerCase().includes(each.name)),
  );
  return [...new Set([schema, "public", ...needed.map(({ quoted }) => quoted)])].join(", ");
}

/**
 * Statements that give the module's functions its search path, since a trigger also fires in other modules'
 * work and in a restore. A function in plain SQL is left alone: PostgreSQL would no longer inline it.
 */
export async function findUnpinnedFunctions(
  sql: ISql,
  schema: string,
  searchPath: string,
): Promise<string[]> {
  const functions = await sql`
    select (pg_identify_object('pg_proc'::regclass, p.oid, 0)).identity
    from pg_proc p join pg_namespace n on n.oid = pronamespace join pg_language l on l.oid = prolang
    where nspname = ${schema} and prokind = 'f' and lanispl and proname <> ${plannerHint} and pg_has_role(session_user, proowner, 'usage')
      and not exists (select from unnest(proconfig) setting where starts_with(setting, 'search_path='))
      and not exists (select from pg_depend where classid = 'pg_proc'::regclass and objid = p.oid and deptype = 'e')`;
  return functions.map(({ identity }) => `alter function ${identity} set search_path = ${searchPath}`);
}
