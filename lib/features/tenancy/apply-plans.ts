import { isDeepStrictEqual } from "node:util";
import { eq, type SQL, sql } from "drizzle-orm";
import { groupBy } from "../../foundation/base/group-by";
import type { HostDb } from "../../foundation/data/host-database";
import { notify } from "../../foundation/data/notifications";
import { publishFromHost } from "../../foundation/data/outbox";
import { modules } from "../../foundation/data/tables/modules";
import { type PlanRecord, plans } from "../../foundation/data/tables/plans";
import { type TenantRecord, tenantOverrides, tenants } from "../../foundation/data/tables/tenants";
import { modulesTopic } from "../../kernel/modules/installed-modules";
import { portalEvents } from "../../sdk/portal-events";

type Override = typeof tenantOverrides.$inferSelect;

const modulePrefix = "module:";

/** The key under which a module is switched on or off for one tenant. */
export const moduleKey = (moduleId: string): string => modulePrefix + moduleId;

export function includesModule(
  plan: Pick<PlanRecord, "modules"> | null | undefined,
  moduleId: string,
): boolean {
  return plan?.modules?.includes(moduleId) ?? true;
}

/**
 * Makes a change to plans or overrides, and then works out again what the tenants that it `affects` have.
 * Such changes take turns, so that none is worked out from a state that another is about to replace.
 */
export function changeEntitlements<T>(
  db: HostDb,
  affects: SQL,
  change: (transaction: HostDb) => Promise<T>,
  newModuleId?: string,
): Promise<T> {
  return db.transaction(async (transaction) => {
    await transaction.execute(sql`select pg_advisory_xact_lock(hashtext('portico plans'), 0)`);
    const result = await change(transaction);
    await applyPlans(transaction, affects, newModuleId);
    return result;
  });
}

async function applyPlans(db: HostDb, affects: SQL, newModuleId: string | undefined): Promise<void> {
  const installed = await db
    .select({ moduleId: modules.id, version: modules.version })
    .from(modules)
    .where(eq(modules.isSystem, false));
  const affected = await db
    .select({ tenant: tenants, plan: plans })
    .from(tenants)
    .leftJoin(plans, eq(plans.id, tenants.planId))
    .where(affects);
  const rows = await db
    .select({ override: tenantOverrides })
    .from(tenantOverrides)
    .innerJoin(tenants, eq(tenants.id, tenantOverrides.tenantId))
    .where(affects);
  const overrides = groupBy(
    rows.map(({ override }) => override),
    ({ tenantId }) => tenantId,
  );
  const moduleIds = installed.map(({ moduleId }) => moduleId);
  for (const { tenant, plan } of affected) {
    const next = resolve(plan, overrides.get(tenant.id) ?? [], moduleIds);
    const { entitlements, disabledModules } = tenant;
    if (isDeepStrictEqual(next, { entitlements, disabledModules })) continue;
    await db.update(tenants).set(next).where(eq(tenants.id, tenant.id));
    for (const module of installed) {
      const isOff = next.disabledModules.includes(module.moduleId);
      if (isOff === disabledModules.includes(module.moduleId) || module.moduleId === newModuleId) continue;
      const event = isOff ? portalEvents.moduleDisabled : portalEvents.moduleEnabled;
      await publishFromHost(db, event, { ...module, tenantId: tenant.id });
      await notify(db, modulesTopic);
    }
  }
}

function resolve(
  plan: PlanRecord | null,
  overrides: readonly Override[],
  installed: readonly string[],
): Pick<TenantRecord, "entitlements" | "disabledModules"> {
  const entitlements = { ...plan?.entitlements };
  const off = new Set(installed.filter((id) => !includesModule(plan, id)));
  for (const { key, entitlement } of overrides) {
    const moduleId = key.slice(modulePrefix.length);
    if (!key.startsWith(modulePrefix)) entitlements[key] = entitlement.value;
    else if (entitlement.value) off.delete(moduleId);
    else off.add(moduleId);
  }
  return { entitlements, disabledModules: [...off].sort() };
}
