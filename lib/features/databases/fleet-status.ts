import { and, count, eq, getTableColumns, or, type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import type { HostDb } from "../../foundation/data/host-database";
import { schemaStatuses, tenantSchemas } from "../../foundation/data/tables/fleet";
import { modules } from "../../foundation/data/tables/modules";
import { tenants } from "../../foundation/data/tables/tenants";
import { containsText } from "../../sdk/contains-text";
import { sortBy } from "../../sdk/list-query";
import { pageInput, pageOf } from "../../sdk/paging";

export const fleetQuery = pageInput.extend({
  search: z.string().optional(),
  sort: z.string().optional(),
  status: z.enum(schemaStatuses).optional(),
  moduleId: z.string().optional(),
  tenantId: z.guid().optional(),
});

export const fleetPage = pageOf(
  z.object({
    tenantId: z.guid().describe("The nil id is the host."),
    tenant: z.string(),
    moduleId: z.string(),
    module: z.string(),
    database: z.string(),
    version: z.string(),
    status: z.enum(schemaStatuses),
    error: z.string().nullable(),
    updatedAt: z.date(),
  }),
).extend({
  counts: z.record(z.enum(schemaStatuses), z.int()).describe("Of every status, whichever is filtered for."),
});

export type FleetPage = z.output<typeof fleetPage>;

const isRunning = and(
  eq(modules.id, tenantSchemas.moduleId),
  modules.isEnabled,
  eq(modules.state, "Ready"),
  sql`${modules.waitingFor} = '{}'`,
) as SQL;
const tenant = sql<string>`coalesce(${tenants.name}, 'Host')`;
const module = sql<string>`${modules.manifest} ->> 'name'`;
// Until an update's migrations are planned, a row still holds the old version's status, so report it as behind.
const status = sql<
  FleetPage["items"][number]["status"]
>`case when ${tenantSchemas.version} = ${modules.version} then ${tenantSchemas.status} else 'behind' end`;

/** The state of each running module in each tenant's database, worst first. */
export async function readFleet(db: HostDb, query: z.output<typeof fleetQuery>): Promise<FleetPage> {
  const scope = and(
    or(containsText(tenants.name, query.search), containsText(tenantSchemas.database, query.search)),
    query.moduleId ? eq(tenantSchemas.moduleId, query.moduleId) : undefined,
    query.tenantId ? eq(tenantSchemas.tenantId, query.tenantId) : undefined,
  );
  const worstFirst = sql`array_position(array['failed', 'running', 'behind', 'current'], ${status})`;
  const order =
    sortBy(query.sort, { tenant, module, database: tenantSchemas.database, status: worstFirst }) ??
    worstFirst;
  const items = await db
    .select({ ...getTableColumns(tenantSchemas), tenant, module, status })
    .from(tenantSchemas)
    .innerJoin(modules, isRunning)
    .leftJoin(tenants, eq(tenants.id, tenantSchemas.tenantId))
    .where(and(scope, query.status && eq(status, query.status)))
    .orderBy(order, sql`${tenants.slug} nulls first`, tenantSchemas.moduleId)
    .limit(query.limit)
    .offset(query.offset);
  const counted = await db
    .select({ status, total: count() })
    .from(tenantSchemas)
    .innerJoin(modules, isRunning)
    .leftJoin(tenants, eq(tenants.id, tenantSchemas.tenantId))
    .where(scope)
    .groupBy(status);
  const counts = { current: 0, behind: 0, running: 0, failed: 0 };
  for (const each of counted) counts[each.status] = each.total;
  return {
    items,
    counts,
    total: query.status ? counts[query.status] : counted.reduce((sum, each) => sum + each.total, 0),
  };
}
