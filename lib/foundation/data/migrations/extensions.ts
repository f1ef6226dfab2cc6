import type { ISql } from "postgres";
import { moduleSchemaName } from "../../../sdk/database-names";
import type { Lease } from "../connection-pool";
import { type ModuleSchema, textsOf } from "./module-schema";

// A database has an extension once, for all its modules. So it goes to `public`, and no module takes it away.
// These run as the connection's own user, who may be allowed extensions that the restricted role is not.

export async function createExtension(
  { sql }: Lease,
  module: ModuleSchema,
  text: string,
  { name, namesSchema }: { name: string; namesSchema: boolean },
): Promise<void> {
  if ((await sql`select 1 from pg_extension where extname = ${name}`).length > 0) return;
  const schema = moduleSchemaName(module.moduleId);
  const hasPublic =
    await sql`select 1 from pg_namespace where nspname = 'public' and has_schema_privilege(oid, 'usage')`;
  const createIn = async (place: string): Promise<void> => {
    await sql`select set_config('role', 'none', true), set_config('search_path', ${place}, true)`;
    await sql.unsafe(text, [], { simple: false });
  };
  await sql.unsafe("savepoint portico_extension");
  await createIn(hasPublic.length > 0 ? "public" : schema);
  if (!namesSchema && (await isExpectedIn(sql, schema, name, textsOf(module)))) {
    await sql.unsafe("rollback to portico_extension");
    await createIn(schema);
  }
  await sql.unsafe("release portico_extension");
}

/** Drops, alters or comments on an extension, unless other modules may be using it. */
export async function changeExtension(
  { sql }: Lease,
  { moduleId }: ModuleSchema,
  text: string,
  names: readonly string[],
): Promise<void> {
  const shared = await sql`
    select 1 from pg_extension join pg_namespace n on n.oid = extnamespace
    where extname in ${sql(names as string[])} and nspname <> ${moduleSchemaName(moduleId)}`;
  if (shared.length > 0) return;
  await sql.unsafe("set local role none");
  await sql.unsafe(text, [], { simple: false });
}

/** Release 0.1.0 put an extension in the module's schema, and a module may rely on that, by name or by its search path. */
async function isExpectedIn(
  sql: ISql,
  schema: string,
  extension: string,
  texts: readonly string[],
): Promise<boolean> {
  const paths = texts.flatMap((text) => text.toLowerCase().match(/search_path\s*(=|to)[^;\n]*/g) ?? []);
  if (paths.some((path) => path.includes(schema) && !path.includes("public"))) return true;
  const qualified = new RegExp(`${schema}\\\\?"?\\.\\\\?"?(\\w+|[-+*/<>=~!@#%^&|?]+)`, "gi");
  const named = new Set(
    texts.flatMap((text) => [...text.matchAll(qualified)].map(([, name = ""]) => name.toLowerCase())),
  );
  const members = await sql`
    select (pg_identify_object_as_address(classid, objid, 0)).object_names[array_length(
      (pg_identify_object_as_address(classid, objid, 0)).object_names, 1)] as name
    from pg_depend join pg_extension e on e.oid = refobjid
    where refclassid = 'pg_extension'::regclass and deptype = 'e' and extname = ${extension}`;
  // A type's name comes with its schema.
  return members.some(({ name }) => named.has(String(name).split(".").at(-1) ?? ""));
}
