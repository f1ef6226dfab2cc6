import type { ConnectionTarget } from "../../foundation/data/connection-strings/connection-target";
import { featureValue, hasFeature, limitOf, refusePastLimit } from "../../kernel/execution/entitlements";
import type { Work } from "../../kernel/execution/work";
import type { PlanLimit, TenantPlan } from "../../sdk/plans";
import type { DatabaseOf } from "../databases";

export function createTenantPlan(
  work: Work,
  databaseOf: DatabaseOf,
  hostTarget: ConnectionTarget,
): TenantPlan {
  const { tenant } = work.principal;

  /** The lock is in the database of the limit's module, so it ends with the commit of what is added there. */
  async function lockAndCount(limit: PlanLimit): Promise<number> {
    const owner = work.generation.modules.get(limit.id.split(".")[0] ?? "");
    await work.unit.execute(owner?.database ? await databaseOf(work, owner) : hostTarget, {
      text: "select pg_advisory_xact_lock(hashtext('portico limit'), hashtext($1))",
      params: [`${limit.id} ${tenant?.id}`],
    });
    return limit.count(work.context);
  }

  return {
    get: (feature) => featureValue(tenant, feature),
    has: (feature) => hasFeature(tenant, feature),
    limitOf: (limit) => limitOf(tenant, limit),
    reserve: (limit, amount) => refusePastLimit(tenant, limit, () => lockAndCount(limit), amount),
  };
}
