import { definePermission } from "../sdk/permission";

const host = { side: "host" } as const;

export const viewTenants = definePermission("portico.tenants.view", "View tenants", host);
export const manageTenants = definePermission("portico.tenants.manage", "Manage tenants", host);
export const manageConnections = definePermission(
  "portico.tenants.connections",
  "Manage connection strings and migrations",
  host,
);
