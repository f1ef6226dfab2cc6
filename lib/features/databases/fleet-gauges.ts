import { isNotNull } from "drizzle-orm";
import { countBy } from "../../foundation/data/count-by";
import type { HostDb } from "../../foundation/data/host-database";
import { isolationRepairs, leftovers, tenantSchemas } from "../../foundation/data/tables/fleet";
import type { GaugeDefinition } from "../../kernel/feature";

export function fleetGauges(db: HostDb): GaugeDefinition[] {
  return [
    {
      name: "portico_tenant_schemas",
      help: "Modules' schemas for each tenant, across all nodes.",
      labelNames: ["status"],
      read: () => countBy(db, tenantSchemas.status),
    },
    {
      name: "portico_database_notices",
      help: "Restored isolation that the host has not dismissed, and deletions that have failed.",
      labelNames: ["kind"],
      read: async () => [
        [["repair"], await db.$count(isolationRepairs)],
        [["leftover"], await db.$count(leftovers, isNotNull(leftovers.error))],
      ],
    },
  ];
}
