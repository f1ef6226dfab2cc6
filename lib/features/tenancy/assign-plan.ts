import { eq, sql } from "drizzle-orm";
import type { HostDb } from "../../foundation/data/host-database";
import { type PlanRecord, plans } from "../../foundation/data/tables/plans";
import { tenants } from "../../foundation/data/tables/tenants";
import { isUuid } from "../../sdk/is-uuid";
import { PorticoError } from "../../sdk/portico-error";
import { changeEntitlements } from "./apply-plans";

export async function findPlan(db: HostDb, idOrName: string): Promise<PlanRecord | undefined> {
  const isNamed = sql`lower(${plans.name}) = lower(${idOrName.trim().normalize()})`;
  return (
    await db
      .select()
      .from(plans)
      .where(isUuid(idOrName) ? eq(plans.id, idOrName) : isNamed)
  )[0];
}

/** Null takes the tenant off its plan. Its overrides stay either way. */
export function assignPlan(db: HostDb, tenantId: string, idOrName: string | null): Promise<void> {
  const isTenant = eq(tenants.id, tenantId);
  return changeEntitlements(db, isTenant, async (transaction) => {
    const plan = idOrName === null ? null : await findPlan(transaction, idOrName);
    if (plan === undefined)
      throw PorticoError.field("plan", `There is no plan "${idOrName}". Create it under Plans.`);
    await transaction
      .update(tenants)
      .set({ planId: plan?.id ?? null })
      .where(isTenant);
  });
}
