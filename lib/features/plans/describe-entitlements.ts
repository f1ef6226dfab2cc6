import { eq } from "drizzle-orm";
import { z } from "zod";
import { withTimeout } from "../../foundation/base/with-timeout";
import type { Entitlement } from "../../foundation/data/tables/plans";
import { type TenantRecord, tenantOverrides } from "../../foundation/data/tables/tenants";
import type { Kernel } from "../../kernel/create-kernel";
import { featureValue, limitOf } from "../../kernel/execution/entitlements";
import { portalPrincipal } from "../../kernel/execution/principal";
import type { PlanFeature } from "../../sdk/plans";
import { findPlan, includesModule } from "../tenancy";
import { entitlementSchema, listPlanOptions, type PlanOption, planOptionSchema } from "./plan-options";

export const tenantPlanSchema = z.object({
  plan: z.object({ id: z.uuid(), name: z.string(), description: z.string() }).nullable(),
  entitlements: z.array(
    planOptionSchema.extend({
      value: entitlementSchema.describe("What holds now."),
      planValue: entitlementSchema.describe("What would hold without the override."),
      isOverridden: z.boolean(),
      endsAt: z.date().nullable(),
      used: z.number().nullable().describe("For a limit, unless its module's database did not answer."),
    }),
  ),
});

export type TenantPlanView = z.output<typeof tenantPlanSchema>;

const countMs = 3000;

/** What a tenant has and why, with its use of each limit. */
export async function describeEntitlements(kernel: Kernel, tenant: TenantRecord): Promise<TenantPlanView> {
  const { db, generations, config } = kernel;
  const plan = (tenant.planId && (await findPlan(db, tenant.planId))) || null;
  const overrides = await db.select().from(tenantOverrides).where(eq(tenantOverrides.tenantId, tenant.id));
  const onPlanAlone = { planId: tenant.planId, entitlements: plan?.entitlements ?? {} };
  const generation = generations.forTenant(tenant);
  const options = listPlanOptions(generation, config.shares).filter(
    ({ kind, moduleId }) =>
      kind === "module" || !moduleId || generation.find(moduleId, tenant.disabledModules),
  );
  const entitlements = options.map(async (option) => {
    const { key, kind, moduleId = "" } = option;
    const override = overrides.find((each) => each.key === key);
    return {
      ...option,
      value: kind === "module" ? !tenant.disabledModules.includes(moduleId) : valueFor(tenant, option),
      planValue: kind === "module" ? includesModule(plan, moduleId) : valueFor(onPlanAlone, option),
      isOverridden: override !== undefined,
      endsAt: override?.endsAt ?? null,
      used: kind === "limit" ? await countUse(kernel, tenant, moduleId, key) : null,
    };
  });
  return { plan, entitlements: await Promise.all(entitlements) };
}

function valueFor(tenant: Pick<TenantRecord, "planId" | "entitlements">, option: PlanOption): Entitlement {
  const { key: id, kind } = option;
  if (kind === "share") return tenant.entitlements[id] ?? option.default;
  if (kind === "limit")
    return limitOf(tenant, { id, default: (option.default as number | null) ?? undefined });
  return featureValue(tenant, { ...option, id } as PlanFeature);
}

function countUse(
  { executor, log }: Kernel,
  tenant: TenantRecord,
  moduleId: string,
  id: string,
): Promise<number | null> {
  const counted = executor.run(
    { principal: portalPrincipal(tenant), moduleId, isReadOnly: true },
    async ({ generation, context }) => {
      const limits = generation.components.flatMap(({ component }) => component.planLimits ?? []);
      return z.number().parse(await limits.find((each) => each.id === id)?.count(context));
    },
  );
  return withTimeout(counted, countMs, () => new Error("It took too long.")).catch((error: unknown) => {
    log.warn("A limit's use could not be counted", { module: moduleId, tenant: tenant.id, limit: id, error });
    return null;
  });
}
