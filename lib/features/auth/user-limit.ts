import type { HostDb } from "../../foundation/data/host-database";
import { ofSide } from "../../foundation/data/of-side";
import { users } from "../../foundation/data/tables/identity";
import type { TenantRecord } from "../../foundation/data/tables/tenants";
import { refusePastLimit } from "../../kernel/execution/entitlements";
import type { PlanLimit } from "../../sdk/plans";

const limit = { id: "identity.users", title: "Users" };

const countUsers = (db: HostDb, tenant: { id: string } | null): Promise<number> =>
  db.$count(users, ofSide(users.tenantId, tenant?.id ?? null));

/** Invited and disabled users count too. */
export function userLimit(db: HostDb): PlanLimit {
  return { ...limit, count: ({ tenant }) => countUsers(db, tenant) };
}

/** For use inside `changeAccounts`, whose lock makes the count hold. */
export function reserveUser(transaction: HostDb, tenant: TenantRecord | null): Promise<void> {
  return refusePastLimit(tenant, limit, () => countUsers(transaction, tenant));
}
