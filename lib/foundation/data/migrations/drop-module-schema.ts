import type { ISql } from "postgres";
import { moduleSchemaName } from "../../../sdk/database-names";
import { inMigrationTransaction } from "./migration-lock";

/** Drops all that a module has in a database, if `isDue`, which is asked under the migration lock. */
export function dropModuleSchema(sql: ISql, moduleId: string, isDue: () => Promise<boolean>): Promise<void> {
  const schema = moduleSchemaName(moduleId);
  return inMigrationTransaction(sql, async () => {
    if (!(await isDue())) return;
    await refuseLosingColumns(sql, schema);
    const objects = await sql`
      select object.type, object.identity from pg_depend d join pg_namespace n on n.oid = d.refobjid,
        pg_identify_object(classid, objid, 0) object
      where refclassid = 'pg_namespace'::regclass and nspname = ${schema} and deptype = 'n'
        and not exists (select from pg_depend e where (e.classid, e.objid, e.objsubid) = (d.classid, d.objid, 0) and e.deptype in ('e', 'i'))`;
    if (!objects.some(({ type }) => type === "extension")) {
      await sql`drop schema if exists ${sql.identifier(schema)} cascade`;
      return;
    }
    // Other modules may use an extension that lives here, so the schema stays for it.
    for (const { type, identity } of objects.filter((each) => each.type !== "extension"))
      await sql.unsafe(
        `drop ${type.replace(" object", "").replace("composite ", "")} if exists ${identity} cascade`,
      );
  });
}

/** Dropping a type drops every column of that type, with its values. */
async function refuseLosingColumns(sql: ISql, schema: string): Promise<void> {
  const [column] = await sql`
    select format('%s.%I', attrelid::regclass, attname) as name
    from pg_attribute join pg_class c on c.oid = attrelid join pg_type t on t.oid = atttypid join pg_namespace n on n.oid = typnamespace
    where nspname = ${schema} and relnamespace <> n.oid and relkind = 'r' and not attisdropped
      and not exists (select from pg_depend where classid = 'pg_type'::regclass and objid in (t.oid, t.typelem) and deptype = 'e')
    limit 1`;
  if (column)
    throw new Error(`The column ${column.name} has one of the module's types. Purge its module first.`);
}
