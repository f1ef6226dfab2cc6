import { isNotNull } from "drizzle-orm";
import { tenants } from "../../foundation/data/tables/tenants";
import { type ContributionKind, checkOwnIds } from "../../kernel/loader/contribution-kind";
import { changeEntitlements } from "../tenancy";

export const planKind: ContributionKind = {
  check(module) {
    const features = module.components.flatMap(({ planFeatures = [] }) => planFeatures);
    const limits = module.components.flatMap(({ planLimits = [] }) => planLimits);
    checkOwnIds(
      module,
      "plan feature or limit",
      [...features, ...limits].map(({ id }) => id),
    );
    for (const { id, title } of [...features, ...limits])
      if (!title?.trim()) throw new Error(`The plan feature or limit "${id}" has no title.`);
    for (const { id, choices, default: fallback } of features) {
      if (choices ? !choices.includes(fallback as string) : typeof fallback !== "boolean")
        throw new Error(`The default of the plan feature "${id}" is not one of its values.`);
    }
    for (const { id, count, default: fallback = 0 } of limits) {
      if (typeof count !== "function") throw new Error(`The plan limit "${id}" needs a count().`);
      if (!Number.isSafeInteger(fallback) || fallback < 0)
        throw new Error(`The default of the plan limit "${id}" must be a whole number, from 0.`);
    }
  },
  // In the install's own transaction, so that a tenant whose plan lacks the module never sees it.
  async commit(module, transaction) {
    if (!module.isSystem)
      await changeEntitlements(transaction, isNotNull(tenants.planId), async () => {}, module.id);
  },
};
