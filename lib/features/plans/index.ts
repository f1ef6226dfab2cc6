import { currentWork } from "../../kernel/execution/work";
import { defineFeature } from "../../kernel/feature";
import { tenantPlan } from "../../sdk/plans";
import { databasesFeature } from "../databases";
import { managePlans, tenancyModule, viewTenants } from "../tenancy";
import { endOverrides } from "./end-overrides";
import { viewOwnPlan } from "./permissions";
import { planEndpoints } from "./plan-endpoints";
import { planKind } from "./plan-kind";
import { createTenantPlan } from "./tenant-plan";

export type { TenantPlanView } from "./describe-entitlements";
export { viewOwnPlan } from "./permissions";
export type { PlanOption } from "./plan-options";
export type { PlanView } from "./plan-store";

/** Plans, which give tenants their modules, features, limits and shares. */
export const plansFeature = defineFeature({
  needs: { databases: databasesFeature },
  create: (kernel, { databases: { databaseOf } }) => ({
    systemModule: tenancyModule,
    permissions: { managePlans, viewOwnPlan },
    menus: [
      {
        id: "plans",
        title: "Plans",
        path: "/admin/plans",
        icon: "layers",
        parent: "portico.platform",
        order: 25,
        permission: viewTenants,
      },
      {
        id: "plan",
        title: "Plan and use",
        path: "/admin/plan",
        icon: "gauge",
        parent: "portico.setup",
        order: 5,
        permission: viewOwnPlan,
      },
    ],
    kinds: [planKind],
    endpoints: planEndpoints(kernel),
    register: (registry) =>
      registry.addScoped(tenantPlan, (services) =>
        createTenantPlan(services.get(currentWork), databaseOf, kernel.host.target),
      ),
    start: () => kernel.watchers.watch("overrides", 1, () => endOverrides(kernel.db)),
  }),
});
