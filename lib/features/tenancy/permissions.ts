import { definePermission } from "../../sdk/permission";
import { manageConnections, viewTenants } from "../../sdk/portal-permissions";

export { manageConnections, viewTenants };

export const manageTenants = definePermission("tenancy.tenants.manage", "Manage tenants", {
  side: "host",
  needs: [viewTenants],
});
