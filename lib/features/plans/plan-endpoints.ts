import { z } from "zod";
import type { TenantRecord } from "../../foundation/data/tables/tenants";
import type { Kernel } from "../../kernel/create-kernel";
import { getTenant } from "../../kernel/execution/find-tenant";
import { workOf } from "../../kernel/execution/work";
import { defineEndpoint } from "../../sdk/api";
import type { Context } from "../../sdk/context";
import { PorticoError } from "../../sdk/portico-error";
import { assignPlan, checkSwitch, managePlans, ofTenant, setOverride, viewTenants } from "../tenancy";
import { describeEntitlements, tenantPlanSchema } from "./describe-entitlements";
import { viewOwnPlan } from "./permissions";
import { listPlanOptions, type PlanOption, parseEntitlement, planOptionSchema } from "./plan-options";
import { createPlan, deletePlan, getPlan, listPlans, planInput, planSchema, updatePlan } from "./plan-store";

const ofPlan = z.object({ plan: z.string().max(200).describe("The plan's id or name.") });
const ofOverride = ofTenant.extend({ key: z.string().max(200).describe("A key of listPlanOptions.") });
const noContent = { output: z.void(), status: 204 } as const;

// A form's blank field would be read as null, so here no limit has to be spelt out.
const overrideValue = z
  .union([z.boolean(), z.number(), z.string().max(200)])
  .describe('"unlimited" lifts a limit.');

const endsAt = z
  .string()
  .trim()
  .refine(
    (text) =>
      text === "" ||
      z.iso.date().safeParse(text).success ||
      z.iso.datetime({ offset: true }).safeParse(text).success,
    { error: "Write it like 2027-01-31, or like 2027-01-31T18:00:00+01:00.", abort: true },
  )
  .refine((text) => text === "" || new Date(text) > new Date(), "This is in the past.")
  .nullish()
  .describe("When the tenant goes back to its plan's value. A day alone means its start, in UTC.");

export function planEndpoints(kernel: Kernel) {
  const { db, config } = kernel;
  const optionsFor = (context: Context): PlanOption[] =>
    listPlanOptions(workOf(context).generation, config.shares);
  return {
    listPlanOptions: defineEndpoint({
      method: "GET",
      path: "/plan-options",
      summary: "List the modules, features, limits and shares that a plan can set",
      permission: viewTenants,
      input: z.object({}),
      output: z.array(planOptionSchema),
      run: async (_, context) => optionsFor(context),
    }),
    listPlans: defineEndpoint({
      method: "GET",
      path: "/plans",
      summary: "List plans",
      permission: viewTenants,
      input: z.object({}),
      output: z.array(planSchema),
      run: () => listPlans(db),
    }),
    getPlan: defineEndpoint({
      method: "GET",
      path: "/plans/[plan]",
      summary: "Read a plan",
      permission: viewTenants,
      input: ofPlan,
      output: planSchema,
      run: ({ plan }) => getPlan(db, plan),
    }),
    createPlan: defineEndpoint({
      method: "POST",
      path: "/plans",
      summary: "Create a plan",
      permission: managePlans,
      input: planInput,
      output: planSchema,
      status: 201,
      run: (input, context) => createPlan(db, input, optionsFor(context)),
    }),
    updatePlan: defineEndpoint({
      method: "PUT",
      path: "/plans/[plan]",
      summary: "Replace a plan. Its tenants follow from their next request",
      permission: managePlans,
      input: planInput.extend({ ...ofPlan.shape, version: z.int32().optional() }),
      output: planSchema,
      run: async ({ plan, version, ...input }, context) =>
        updatePlan(db, (await getPlan(db, plan)).id, input, optionsFor(context), version),
    }),
    deletePlan: defineEndpoint({
      method: "DELETE",
      path: "/plans/[plan]",
      summary: "Delete a plan that no tenant is on",
      permission: managePlans,
      input: ofPlan,
      ...noContent,
      run: async ({ plan }) => deletePlan(db, (await getPlan(db, plan)).id),
    }),
    getTenantPlan: defineEndpoint({
      method: "GET",
      path: "/tenants/[tenant]/plan",
      summary: "Read a tenant's plan, its overrides and its use of each limit",
      permission: viewTenants,
      input: ofTenant,
      output: tenantPlanSchema,
      run: async ({ tenant }) => describeEntitlements(kernel, await getTenant(db, tenant)),
    }),
    assignPlan: defineEndpoint({
      method: "PUT",
      path: "/tenants/[tenant]/plan",
      summary: "Put a tenant on a plan, or with null on none",
      permission: managePlans,
      input: ofTenant.extend({ plan: ofPlan.shape.plan.min(1).nullable() }),
      ...noContent,
      run: async ({ tenant, plan }) => assignPlan(db, (await getTenant(db, tenant)).id, plan),
    }),
    setOverride: defineEndpoint({
      method: "PUT",
      path: "/tenants/[tenant]/overrides/[key]",
      summary: "Give a tenant another value than its plan's, perhaps until a time",
      permission: managePlans,
      input: ofOverride.extend({ entitlement: overrideValue, endsAt }),
      ...noContent,
      async run(input, context) {
        const tenant = await getTenant(db, input.tenant);
        const option = optionsFor(context).find(({ key }) => key === input.key);
        if (!option)
          throw PorticoError.field("key", `No running module has "${input.key}". See listPlanOptions.`);
        const parsed = parseEntitlement(option, input.entitlement);
        if ("problem" in parsed) throw PorticoError.field("entitlement", parsed.problem);
        if (option.kind === "module")
          await checkSwitch(db, tenant, option.moduleId ?? "", parsed.value === true);
        await setOverride(db, tenant.id, input.key, {
          ...parsed,
          endsAt: input.endsAt ? new Date(input.endsAt) : undefined,
        });
      },
    }),
    removeOverride: defineEndpoint({
      method: "DELETE",
      path: "/tenants/[tenant]/overrides/[key]",
      summary: "Put a tenant back on its plan's value",
      permission: managePlans,
      input: ofOverride,
      ...noContent,
      run: async ({ tenant, key }) => setOverride(db, (await getTenant(db, tenant)).id, key),
    }),
    getOwnPlan: defineEndpoint({
      method: "GET",
      path: "/plan",
      summary: "Read your own tenant's plan and its use of each limit",
      permission: viewOwnPlan,
      input: z.object({}),
      output: tenantPlanSchema,
      async run(_, context) {
        const { plan, entitlements } = await describeEntitlements(
          kernel,
          workOf(context).principal.tenant as TenantRecord,
        );
        // Which other modules the host has installed is no business of a tenant's.
        return { plan, entitlements: entitlements.filter(({ kind, value }) => kind !== "module" || value) };
      },
    }),
  };
}
