import { join } from "node:path";
import type { ISql } from "postgres";
import { portalRoot } from "../../base/portal-package";
import type { ConnectionTarget } from "../connection-strings/connection-target";
import { withClient } from "../open-client";
import { readMigrations } from "./migration";
import { findPending, MigrationHistory } from "./migration-history";
import { inMigrationTransaction } from "./migration-lock";
import { migrationFailed } from "./parse-statements";

/** Brings the portal's own tables up to date, all in one transaction. */
export async function migrateHostDatabase(target: ConnectionTarget): Promise<void> {
  const migrations = await readMigrations(join(portalRoot, "drizzle"));
  await withClient(target, async (sql) => {
    const history = new MigrationHistory(sql, "public", "Sys_Migrations");
    const isCurrent = findPending(migrations, await history.read()).length === 0;
    if (isCurrent && (await findInheritedGrants(sql)).length === 0) return;
    await inMigrationTransaction(sql, async () => {
      await sql.unsafe("set local search_path = public");
      await history.create();
      // Another node may have applied them while this one waited for the lock.
      for (const migration of findPending(migrations, await history.read())) {
        await sql.unsafe(migration.sql).catch((error: unknown) => {
          throw migrationFailed(migration.name, undefined, error);
        });
        await history.record(migration);
      }
      for (const statement of await findInheritedGrants(sql)) await sql.unsafe(statement);
    });
  });
}

/**
 * Some hosts give their API's roles every new table in `public` by default privileges, and these hold password
 * hashes and connection strings. A grant that an operator made by name, to any other role, stays.
 */
async function findInheritedGrants(sql: ISql): Promise<string[]> {
  const grants = await sql`
    select distinct format('revoke all on public.%I from %s cascade', relname,
      case when granted.grantee = 0 then 'public' else granted.grantee::regrole::text end) as statement
    from pg_class c, aclexplode(relacl) granted
    where relnamespace = to_regnamespace('public') and starts_with(relname, 'Sys_') and pg_has_role(relowner, 'usage')
      and granted.grantee not in (relowner, (select oid from pg_roles where rolname = current_user))
      and granted.grantee in (select 0::oid union select (aclexplode(defaclacl)).grantee from pg_default_acl
        where defaclrole = relowner and defaclnamespace in (0, relnamespace))`;
  return grants.map(({ statement }) => statement);
}
