import { z } from "zod";
import { defineEvent } from "./events";
import { manageConnections, viewModules, viewTenants } from "./portal-permissions";

const tenant = z.object({ tenantId: z.string(), tenantName: z.string() });
const module = z.object({ moduleId: z.string(), version: z.string() });
const migrations = module.extend({ database: z.string(), migrations: z.array(z.string()) });

const event = <Payload extends z.ZodType>(
  name: string,
  title: string,
  payload: Payload,
  permission = viewModules,
) => defineEvent({ id: `portico.${name}`, title, payload, permission });

/** What the portal publishes. They all happen on the host side. */
export const portalEvents = {
  tenantCreated: event("tenant-created", "Tenant created", tenant, viewTenants),
  connectionStringChanged: event(
    "connection-string-changed",
    "Connection string changed",
    tenant,
    viewTenants,
  ),
  migrationsApplied: event("migrations-applied", "Migrations applied", migrations, manageConnections),
  moduleInstalled: event("module-installed", "Module installed", module),
  moduleUpdated: event("module-updated", "Module updated", module),
  moduleEnabled: event(
    "module-enabled",
    "Module enabled",
    module.extend({ tenantId: z.string().optional() }),
  ),
  moduleDisabled: event(
    "module-disabled",
    "Module disabled",
    module.extend({ tenantId: z.string().optional() }),
  ),
} as const;
