import { eq, sql } from "drizzle-orm";
import type { ConnectionTarget } from "../../foundation/data/connection-strings/connection-target";
import type { HostDb } from "../../foundation/data/host-database";
import { tenantSchemas } from "../../foundation/data/tables/fleet";
import { modules } from "../../foundation/data/tables/modules";
import { tenants } from "../../foundation/data/tables/tenants";
import type { Router } from "./router";

/** Every database that an installed module uses, for any tenant. */
export async function listDatabases(db: HostDb, router: Router): Promise<ConnectionTarget[]> {
  const oneUserOfEach = await db
    .selectDistinctOn([tenantSchemas.database], {
      tenant: tenants,
      connection: sql<string>`coalesce(${modules.outline} ->> 'connection', '')`,
    })
    .from(tenantSchemas)
    .innerJoin(modules, eq(modules.id, tenantSchemas.moduleId))
    .leftJoin(tenants, eq(tenants.id, tenantSchemas.tenantId));
  const routes = await Promise.allSettled(
    oneUserOfEach.map(({ tenant, connection }) => router.routeFor(tenant, connection)),
  );
  return routes.flatMap((route) => (route.status === "fulfilled" ? [route.value.target] : []));
}
