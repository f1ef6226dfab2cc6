import { definePermission } from "../../sdk/permission";

const host = { side: "host" } as const;

export const viewTenants = definePermission("tenancy.tenants.view", "View tenants", host);
export const manageTenants = definePermission("tenancy.tenants.manage", "Manage tenants", {
  ...host,
  needs: [viewTenants],
});
export const manageConnections = definePermission(
  "tenancy.tenants.connections",
  "Manage connection strings and migrations",
  { ...host, needs: [viewTenants] },
);
