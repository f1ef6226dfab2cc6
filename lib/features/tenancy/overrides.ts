import { and, eq } from "drizzle-orm";
import type { HostDb } from "../../foundation/data/host-database";
import type { Entitlement } from "../../foundation/data/tables/plans";
import { type TenantRecord, tenantOverrides, tenants } from "../../foundation/data/tables/tenants";
import { findInstalled } from "../../kernel/modules/installed-modules";
import type { PorticoError } from "../../sdk/portico-error";
import { marketplaceErrors } from "../marketplace";
import { changeEntitlements, includesModule, moduleKey } from "./apply-plans";
import { findPlan } from "./assign-plan";

/** Without an `override`, the tenant follows its plan again. */
export function setOverride(
  db: HostDb,
  tenantId: string,
  key: string,
  override?: { value: Entitlement; endsAt?: Date },
): Promise<void> {
  return changeEntitlements(db, eq(tenants.id, tenantId), async (transaction) => {
    await transaction
      .delete(tenantOverrides)
      .where(and(eq(tenantOverrides.tenantId, tenantId), eq(tenantOverrides.key, key)));
    if (!override) return;
    const { value, endsAt } = override;
    await transaction.insert(tenantOverrides).values({ tenantId, key, entitlement: { value }, endsAt });
  });
}

/** Switching a module off for a tenant also stops, for that tenant, the modules that need it. `beyondPlan` may refuse. */
export async function switchModule(
  db: HostDb,
  tenant: TenantRecord,
  moduleId: string,
  isEnabled: boolean,
  beyondPlan?: () => void,
): Promise<void> {
  await checkSwitch(db, tenant, moduleId, isEnabled);
  // An override that already gives this keeps its end date.
  if (isEnabled !== tenant.disabledModules.includes(moduleId)) return;
  const plan = tenant.planId ? await findPlan(db, tenant.planId) : undefined;
  const differs = isEnabled !== includesModule(plan, moduleId);
  if (differs && isEnabled) beyondPlan?.();
  await setOverride(db, tenant.id, moduleKey(moduleId), differs ? { value: isEnabled } : undefined);
}

export async function checkSwitch(
  db: HostDb,
  tenant: TenantRecord,
  moduleId: string,
  isEnabled: boolean,
): Promise<void> {
  const module = await findInstalled(db, moduleId);
  const refuse = (why: string): PorticoError =>
    marketplaceErrors.OperationBlocked(
      `Cannot ${isEnabled ? "enable" : "disable"} "${moduleId}" for ${tenant.name}: ${why}`,
    );
  if (!module) throw refuse("it is not installed.");
  if (module.isSystem) throw refuse("it is a system module, which is part of the portal and always on.");
  const lacking = module.requires.find((id) => tenant.disabledModules.includes(id));
  if (isEnabled && lacking)
    throw refuse(`it needs "${lacking}", which is switched off there. Enable ${lacking} first.`);
}
