import type { TenantRecord } from "../../foundation/data/tables/tenants";
import type { PlanFeature, PlanLimit, RequiredFeature } from "../../sdk/plans";
import { executionErrors } from "./errors";

/** Null is the host. */
type Holder = Pick<TenantRecord, "planId" | "entitlements"> | null;

/** A stored value that a newer version of the module no longer offers gives way to the default. */
export function featureValue<Value extends boolean | string>(
  tenant: Holder,
  feature: PlanFeature<Value>,
): Value {
  const stored = tenant?.entitlements[feature.id];
  const isOffered = feature.choices
    ? feature.choices.includes(stored as string)
    : typeof stored === "boolean";
  if (isOffered) return stored as Value;
  return tenant?.planId ? feature.default : ((feature.choices?.at(-1) ?? true) as Value);
}

export function hasFeature(tenant: Holder, required: RequiredFeature | null | undefined): boolean {
  if (!required) return true;
  if (!("minimum" in required)) return featureValue(tenant, required);
  const { choices = [], minimum } = required;
  return choices.indexOf(featureValue(tenant, required)) >= choices.indexOf(minimum);
}

export function requireFeature(tenant: Holder, required: RequiredFeature | undefined): void {
  if (!required || hasFeature(tenant, required)) return;
  const title = "minimum" in required ? `${required.title}: ${required.minimum}` : required.title;
  throw executionErrors.FeatureNotInPlan({ title });
}

/** Null is no limit. */
export function limitOf(tenant: Holder, limit: Pick<PlanLimit, "id" | "default">): number | null {
  const stored = tenant?.entitlements[limit.id];
  if (stored === null || typeof stored === "number") return stored;
  return tenant?.planId ? (limit.default ?? null) : null;
}

/** `count` runs only where there is a limit. The caller has to keep others from adding until it has committed. */
export async function refusePastLimit(
  tenant: Holder,
  limit: Omit<PlanLimit, "count">,
  count: () => Promise<number>,
  amount = 1,
): Promise<void> {
  const maximum = limitOf(tenant, limit);
  if (maximum === null) return;
  const used = await count();
  if (used + amount > maximum) throw executionErrors.LimitReached({ title: limit.title, maximum, used });
}
