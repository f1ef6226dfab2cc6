import { inArray, lte, sql } from "drizzle-orm";
import type { HostDb } from "../../foundation/data/host-database";
import { tenantOverrides, tenants } from "../../foundation/data/tables/tenants";
import { hostTenantId } from "../../sdk/database-names";
import { portalModuleId } from "../../sdk/names";
import { recordAudit } from "../audit";
import { changeEntitlements } from "../tenancy";

const hasEnded = lte(tenantOverrides.endsAt, sql`now()`);

/** Puts tenants back on their plans' values where an override's time is up. */
export async function endOverrides(db: HostDb): Promise<void> {
  const due = await db
    .selectDistinct({ id: tenants.id, name: tenants.name })
    .from(tenantOverrides)
    .innerJoin(tenants, sql`${tenants.id} = ${tenantOverrides.tenantId}`)
    .where(hasEnded)
    .limit(500);
  if (due.length === 0) return;
  const names = new Map(due.map(({ id, name }) => [id, name]));
  await changeEntitlements(db, inArray(tenants.id, [...names.keys()]), async (transaction) => {
    const ended = await transaction
      .delete(tenantOverrides)
      .where(sql`${hasEnded} and ${inArray(tenantOverrides.tenantId, [...names.keys()])}`)
      .returning();
    for (const { tenantId, key, entitlement } of ended) {
      await recordAudit(transaction, {
        kind: "action",
        tenantId: hostTenantId,
        moduleId: portalModuleId,
        action: "endOverride",
        subject: names.get(tenantId),
        details: { key, entitlement: entitlement.value },
      });
    }
  });
}
