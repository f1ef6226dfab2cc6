import { definePermission } from "./permission";

// These are here, below their features, because the portal's events name them.
const host = { side: "host" } as const;

export const viewModules = definePermission("portico.modules.view", "View modules", host);
export const viewTenants = definePermission("tenancy.tenants.view", "View tenants", host);
export const manageConnections = definePermission(
  "tenancy.tenants.connections",
  "Manage connection strings and migrations",
  { ...host, needs: [viewTenants] },
);
