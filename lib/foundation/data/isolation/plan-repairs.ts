import { allTenantsPolicy, plannerHint, reachesAllTenants } from "./all-tenants";
import {
  extendsTenantTable,
  grantingPolicies,
  isIsolated,
  isLoose,
  isShared,
  ownRowsOnly,
  type TableSecurity,
} from "./read-tables";

/** Not the SDK's name, which a later migration may want for a policy of its own. */
const addedPolicy = "portico_isolation";
const closingPolicy = "portico_closed";

export interface RepairRules {
  /** The tables that this version of the module declares as shared. */
  readonly sharedTables: readonly string[];
  /** The tables that any other version declares as shared. They remain in the schema after a rollback. */
  readonly onceSharedTables?: readonly string[];
  /** Whether to isolate tables that lack isolation. False between migrations, since a later one may add it. */
  readonly mendsOpenTables: boolean;
  /** Whether to add the all-tenants policy. That briefly locks each table, so only migrations and moves ask for it. */
  readonly admitsAllTenants: boolean;
}

export interface Repairs {
  readonly statements: readonly string[];
  /** The tables in which one tenant could reach another tenant's rows. */
  readonly openTables: readonly string[];
}

/** The statements after which every table is isolated, shared or closed. None, if all is well. */
export function planRepairs(tables: readonly TableSecurity[], rules: RepairRules): Repairs {
  const statements: string[] = [];
  const openTables: string[] = [];
  for (const table of tables) {
    const { quoted, name, owner } = table;
    const isMeantShared =
      isShared(table, tables, rules.sharedTables) ||
      (isShared(table, tables, rules.onceSharedTables ?? []) && !holdsTenantRows(table));
    if (isMeantShared && isClosed(table)) {
      statements.push(...reopen(table));
      continue;
    }
    const isMended =
      !isMeantShared && !isIsolated(table) && (rules.mendsOpenTables || extendsTenantTable(table, tables));
    if (isMended) statements.push(...isolate(table));
    if (isMended || (table.takesPolicies && isIsolated(table) && !table.isForced)) openTables.push(name);
    if (!table.takesPolicies || !(table.isEnabled || isMended)) continue;

    if (!table.isForced) statements.push(`alter table ${quoted} force row level security`);
    // TRUNCATE ignores policies.
    if (table.ownerMayTruncate) statements.push(`revoke truncate on ${quoted} from ${owner}`);
    if (!isMended) statements.push(...dropSuperseded(table));
    if (rules.admitsAllTenants) statements.push(...planAdmission(table));
    else if (allTenantsPolicyOf(table) === "changed")
      statements.push(`drop policy ${allTenantsPolicy} on ${quoted}`);
  }
  return { statements, openTables };
}

/** The statements after which a migration or a move reaches all rows of the table. */
export function planAdmission(table: TableSecurity): string[] {
  const state = allTenantsPolicyOf(table);
  const policy = `policy ${allTenantsPolicy} on ${table.quoted}`;
  return [
    ...(state === "changed" ? [`drop ${policy}`] : []),
    ...(state === "right" ? [] : [`create ${policy} using ${reachesAllTenants}`]),
    ...widenRestrictions(table),
  ];
}

function allTenantsPolicyOf({ policies }: TableSecurity): "missing" | "changed" | "right" {
  const policy = policies.find(({ name }) => name === allTenantsPolicy);
  if (!policy) return "missing";
  return policy.using === reachesAllTenants && policy.check === null ? "right" : "changed";
}

function holdsTenantRows(table: TableSecurity): boolean {
  return (
    table.hasTenantColumn &&
    (table.defaultsToTenant || grantingPolicies(table).some((each) => !isLoose(each)))
  );
}

function isClosed(table: TableSecurity): boolean {
  return table.takesPolicies
    ? table.policies.some(({ name }) => name === closingPolicy)
    : !table.ownerMayRead;
}

/** Rows that name no tenant cannot be told apart, so such a table is closed to all. Its rows stay. */
function isolate(table: TableSecurity): string[] {
  const { quoted, owner } = table;
  if (!table.takesPolicies) return [`revoke all on ${quoted} from ${owner}, public`];
  const policies = grantingPolicies(table);
  const statements = policies.filter(isLoose).map((policy) => `drop policy ${policy.quoted} on ${quoted}`);
  if (policies.every(isLoose)) {
    const [name, condition] = table.hasTenantColumn ? [addedPolicy, ownRowsOnly] : [closingPolicy, "(false)"];
    statements.push(`create policy ${name} on ${quoted} using ${condition}`);
  }
  return [...statements, `alter table ${quoted} enable row level security`];
}

function reopen({ quoted, owner, takesPolicies }: TableSecurity): string[] {
  return takesPolicies
    ? [`drop policy ${closingPolicy} on ${quoted}`, `alter table ${quoted} disable row level security`]
    : [`grant all on ${quoted} to ${owner}`];
}

function dropSuperseded(table: TableSecurity): string[] {
  const policies = grantingPolicies(table);
  const added = policies.filter(({ name }) => name === addedPolicy || name === closingPolicy);
  return added.length < policies.length
    ? added.map(({ name }) => `drop policy ${name} on ${table.quoted}`)
    : [];
}

/** A module's own restrictive policy, such as one that hides deleted rows, must hide none from a backfill or a move. */
function widenRestrictions({ quoted, policies }: TableSecurity): string[] {
  const widen = (clause: string, condition: string | null): string =>
    condition === null || condition.includes(plannerHint)
      ? ""
      : ` ${clause} ((${condition}) or ${reachesAllTenants})`;
  return policies
    .filter(({ isPermissive }) => !isPermissive)
    .flatMap((policy) => {
      const clauses = widen("using", policy.using) + widen("with check", policy.check);
      return clauses ? [`alter policy ${policy.quoted} on ${quoted}${clauses}`] : [];
    });
}
