import type { Sql } from "postgres";
import { errorCode } from "../base/describe-error";
import { dataErrors } from "./errors";

const restrictedRole = "portico_module";
const alreadyExists = ["42710", "23505"];

/**
 * The role that modules' work must switch to on this connection. Superusers and BYPASSRLS roles
 * skip row-level security, so they get a role that does not; any other user stays itself ("none").
 */
export async function findWorkRole(sql: Sql): Promise<string> {
  const [user] = await sql`
    select rolname as name, rolsuper or rolbypassrls as "skipsPolicies",
      (select pg_has_role(r.oid, 'usage') from pg_roles r where r.rolname = ${restrictedRole}) as "hasRole",
      (select r.rolsuper or r.rolbypassrls from pg_roles r where r.rolname = ${restrictedRole}) as "isUnsafe"
    from pg_roles where rolname = current_user`;
  if (!user?.skipsPolicies) return "none";
  if (user.isUnsafe) {
    throw dataErrors.RestrictedRoleMissing(
      `The role ${restrictedRole} skips row-level security. Run: ALTER ROLE ${restrictedRole} NOSUPERUSER NOBYPASSRLS`,
    );
  }
  if (!user.hasRole) {
    try {
      if (user.hasRole === null) await unlessPresent(sql.unsafe(`create role ${restrictedRole} nologin`));
      // Older Supabase servers are reported to crash on a grant to CURRENT_USER.
      await unlessPresent(sql`grant ${sql.identifier(restrictedRole)} to ${sql.identifier(user.name)}`);
    } catch (error) {
      if (errorCode(error) !== "42501") throw error;
      throw dataErrors.RestrictedRoleMissing(
        `User "${user.name}" skips row-level security and cannot take on a role that does not. Use an ordinary user, or run: CREATE ROLE ${restrictedRole}; GRANT ${restrictedRole} TO "${user.name}"`,
      );
    }
  }
  return restrictedRole;
}

async function unlessPresent(statement: Promise<unknown>): Promise<void> {
  try {
    await statement;
  } catch (error) {
    if (!alreadyExists.includes(errorCode(error) ?? "")) throw error;
  }
}
