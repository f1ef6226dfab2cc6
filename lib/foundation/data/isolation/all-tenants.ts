import type { ISql } from "postgres";

// Migrations, moves and erasures reach every tenant's rows through a second policy. Row-level security stays
// on, no table is locked for it, and what opens the policy ends with the transaction that set it.

export const allTenantsPolicy = "portico_all_tenants";
export const plannerHint = "__portico_may_reach_all";

const setting = "portico.all_tenants";

/** Identifies the current transaction, so that a value left on a session or a role grants no access. */
const stamp = "(EXTRACT(epoch FROM now()))::text";

/** The policy's condition, as PostgreSQL prints it back. The second half alone decides. */
export const reachesAllTenants = `(${plannerHint}() AND (current_setting('${setting}'::text, true) = ${stamp}))`;

/**
 * Policies are joined by OR, which would cost every query its index on the tenant. This is declared immutable,
 * so the planner calls it and drops the whole policy. A plan that outlives a migration is only slower.
 */
export function createPlannerHint(quotedSchema: string): string {
  return `create function ${quotedSchema}.${plannerHint}() returns boolean language plpgsql immutable parallel safe
    as $$ begin return coalesce(pg_catalog.current_setting('${setting}', true), '') <> ''; end $$`;
}

/** Lets the rest of this transaction see and change the rows of all tenants. */
export async function reachAllTenants(sql: ISql): Promise<void> {
  // Discard cached plans: a trigger's plan made for a tenant's request omits the all-tenants policy.
  await sql.unsafe(`select set_config('${setting}', ${stamp}, true); discard plans`);
}

export async function leaveAllTenants(sql: ISql): Promise<void> {
  await sql.unsafe(`select set_config('${setting}', '', true); discard plans`);
}
