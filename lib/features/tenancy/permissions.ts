import { definePermission } from "../../sdk/permission";
import { manageConnections, viewTenants } from "../../sdk/portal-permissions";

export { manageConnections, viewTenants };

export const manageTenants = definePermission("tenancy.tenants.manage", "Manage tenants", {
  side: "host",
  needs: [viewTenants],
});
export const managePlans = definePermission("tenancy.plans.manage", "Manage plans, and assign them", {
  side: "host",
  needs: [viewTenants],
});
