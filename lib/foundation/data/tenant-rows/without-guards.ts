import type { ISql } from "postgres";
import { retryingLocks, shortLockTimeout } from "../migrations/migration-lock";
import type { Table } from "./tenant-tables";

interface Guard {
  readonly lift: string;
  readonly restore: string;
}

const events = {
  insert: { triggerBit: 4, ruleType: "3" },
  delete: { triggerBit: 8, ruleType: "4" },
};

/**
 * Writes rows as they are, past the module's triggers, rules and revoked privileges. Those are back as they were
 * before the transaction commits. Until then, others' writes wait for a table that has such a trigger.
 */
export async function withoutGuards(
  sql: ISql,
  tables: readonly Table[],
  event: keyof typeof events,
  write: () => Promise<void>,
): Promise<void> {
  if (tables.length === 0) return;
  const { triggerBit, ruleType } = events[event];
  const switches = await sql<Guard[]>`
    with roots as (select json_array_elements_text(${JSON.stringify(tables.map(({ quoted }) => quoted))}::text::json)::regclass as root),
    written as (select root as id from roots union select relid from roots, pg_partition_tree(root)),
    switches as (
      select id, 'trigger' as kind, tgname as name, tgenabled as state from written join pg_trigger on tgrelid = id
        where not tgisinternal and tgname <> 'portico_history' and tgtype & ${triggerBit}::int <> 0
      union all select id, 'rule', rulename, ev_enabled from written join pg_rewrite on ev_class = id where ev_type::text = ${ruleType})
    select format('alter table only %s disable %s %I', id, kind, name) as lift,
      format('alter table only %s enable %s %s %I', id, case state when 'A' then 'always' end, kind, name) as restore
    from switches where state in ('O', 'A')`;
  const guards = [...switches, ...(await findMissingPrivileges(sql, tables))];
  await sql.unsafe(`${shortLockTimeout}; savepoint portico_guards`);
  await retryingLocks(async () => {
    await sql.unsafe("rollback to portico_guards; set constraints all deferred");
    for (const { lift } of guards) await sql.unsafe(lift);
    await write();
    await sql.unsafe("set constraints all immediate");
    for (const { restore } of guards) await sql.unsafe(restore);
  });
  await sql.unsafe("release portico_guards; set local lock_timeout = 0");
}

/** Checking a foreign key locks rows at its other end, which takes more than the right to insert or delete. */
function findMissingPrivileges(sql: ISql, tables: readonly Table[]): Promise<Guard[]> {
  // Revoking a privilege on a table also revokes it on each column.
  return sql<Guard[]>`
    select format('grant %s on %s to %I', privilege, c.oid::regclass, current_user) as lift,
      concat_ws(';', format('revoke %s on %s from %I', privilege, c.oid::regclass, current_user), (
        select string_agg(format('grant %s (%I) on %s to %I', privilege, attname, c.oid::regclass, current_user), ';')
        from pg_attribute, aclexplode(attacl) where attrelid = c.oid and privilege_type = privilege and pg_get_userbyid(grantee) = current_user)) as restore
    from pg_class c join pg_namespace n on n.oid = relnamespace, unnest('{SELECT,INSERT,UPDATE,DELETE}'::text[]) privilege
    where nspname in ${sql([...new Set(tables.map(({ schema }) => schema))])} and relkind in ('r', 'p')
      and pg_has_role(relowner, 'usage') and not has_table_privilege(c.oid, privilege)`;
}
