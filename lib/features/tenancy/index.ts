import { tenants } from "../../foundation/data/tables/tenants";
import type { SystemModuleInfo } from "../../kernel/feature";
import { defineFeature } from "../../kernel/feature";
import { commonErrors } from "../../sdk/common-errors";
import { currentContext, tenantDirectory } from "../../sdk/context";
import { authFeature, impersonateTenants } from "../auth";
import { manageConnections, manageTenants, viewTenants } from "./permissions";
import { tenantEndpoints } from "./tenant-endpoints";

export { changeEntitlements, includesModule, moduleKey } from "./apply-plans";
export { assignPlan, findPlan } from "./assign-plan";
export { ofTenant } from "./of-tenant";
export { checkSwitch, setOverride, switchModule } from "./overrides";
export { manageConnections, managePlans, viewTenants } from "./permissions";
export { eraseTenant, planFleet } from "./tenant-tasks";
export {
  createTenant,
  listTenants,
  lockSettledTenant,
  newTenant,
  type TenantView,
  tenantSchema,
  viewOf,
} from "./tenants";

export const tenancyModule: SystemModuleInfo = {
  id: "tenancy",
  name: "Tenancy",
  icon: "building-2",
  description: "Tenants, their databases and their migrations.",
};

/** The list of tenants, and which modules each has. */
export const tenancyFeature = defineFeature({
  needs: { auth: authFeature },
  create: ({ config, db, generations, publicUrl }, { auth }) => ({
    systemModule: tenancyModule,
    permissions: { viewTenants, manageTenants, manageConnections, impersonateTenants },
    menus: [
      {
        id: "tenants",
        title: "Tenants",
        path: "/admin/tenants",
        icon: "building-2",
        parent: "portico.platform",
        order: 20,
        permission: viewTenants,
      },
    ],
    endpoints: tenantEndpoints(db, auth.sessions, { publicUrl, tenantDomain: config.tenantDomain }),
    register: (registry) =>
      registry.addScoped(tenantDirectory, (services) => async () => {
        if (services.get(currentContext).tenant)
          throw commonErrors.Forbidden("Only the host side can list tenants.");
        const all = await db.select().from(tenants).orderBy(tenants.slug);
        return all.map((tenant) => {
          const { id, name, isSuspended, disabledModules } = tenant;
          const generation = generations.forTenant(tenant);
          const modules = [...generation.modules.keys()].filter((each) =>
            generation.find(each, disabledModules),
          );
          return { id, name, isSuspended, modules };
        });
      }),
  }),
});
