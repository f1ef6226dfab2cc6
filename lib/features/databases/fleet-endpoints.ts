import { desc, eq, type SQL, sql } from "drizzle-orm";
import type { PgColumn } from "drizzle-orm/pg-core";
import { z } from "zod";
import type { HostDb } from "../../foundation/data/host-database";
import { isolationRepairs, leftovers } from "../../foundation/data/tables/fleet";
import { modulePackages } from "../../foundation/data/tables/modules";
import { getTenant } from "../../kernel/execution/find-tenant";
import { defineEndpoint } from "../../sdk/api";
import { hostTenantId } from "../../sdk/database-names";
import { manageConnections, ofTenant } from "../tenancy";
import { fleetPage, fleetQuery, readFleet } from "./fleet-status";
import { applyMigrations } from "./fleet-tasks";

const place = { moduleId: z.string(), module: z.string(), database: z.string(), createdAt: z.date() };
const maxNotices = 100;

const noticesSchema = z.object({
  repairs: z
    .array(z.object({ id: z.int(), ...place, tables: z.array(z.string()) }))
    .describe(
      `Tables that were found open to other tenants, and have been isolated. The newest ${maxNotices}.`,
    ),
  leftovers: z
    .array(
      z.object({
        id: z.uuid(),
        ...place,
        tenantName: z.string().nullable().describe("Null for a module's purge."),
        error: z.string().nullable().describe("Null while it is being removed."),
      }),
    )
    .describe(`What deleting a tenant or purging a module has yet to remove. The newest ${maxNotices}.`),
});

export type DatabaseNotices = z.output<typeof noticesSchema>;

export function fleetEndpoints(db: HostDb) {
  return {
    listMigrations: defineEndpoint({
      method: "GET",
      path: "/migrations",
      summary: "Show each tenant's database and module as current, behind, running or failed",
      permission: manageConnections,
      input: fleetQuery,
      output: fleetPage.extend(noticesSchema.shape),
      run: async (query) => ({ ...(await readFleet(db, query)), ...(await readNotices(db)) }),
    }),
    applyMigrations: defineEndpoint({
      method: "POST",
      path: "/migrations",
      summary: "Migrate and seed again, for one tenant or for all",
      permission: manageConnections,
      input: ofTenant.partial(),
      output: z.object({}),
      status: 202,
      async run({ tenant }) {
        const tenantId = !tenant || tenant === hostTenantId ? tenant : (await getTenant(db, tenant)).id;
        await applyMigrations(db, tenantId || undefined);
        return {};
      },
    }),
    dismissIsolationRepair: defineEndpoint({
      method: "DELETE",
      path: "/migrations/repairs/[id]",
      summary: "Take note of a repair. It stays in the audit trail",
      permission: manageConnections,
      input: z.object({ id: z.int() }),
      output: z.void(),
      status: 204,
      run: async ({ id }) => void (await db.delete(isolationRepairs).where(eq(isolationRepairs.id, id))),
    }),
  };
}

async function readNotices(db: HostDb): Promise<DatabaseNotices> {
  const nameOf = (moduleId: PgColumn): SQL<string> =>
    sql`coalesce((select max(p.manifest ->> 'name') from ${modulePackages} p where p."moduleId" = ${moduleId.table}."moduleId"), ${moduleId})`;
  const [repaired, left] = await Promise.all([
    db
      .select({ row: isolationRepairs, module: nameOf(isolationRepairs.moduleId) })
      .from(isolationRepairs)
      .orderBy(desc(isolationRepairs.id))
      .limit(maxNotices),
    db
      .select({ row: leftovers, module: nameOf(leftovers.moduleId) })
      .from(leftovers)
      .orderBy(desc(leftovers.createdAt), leftovers.id)
      .limit(maxNotices),
  ]);
  const flatten = ({ row, module }: { row: object; module: string }): object => ({ ...row, module });
  return noticesSchema.parse({ repairs: repaired.map(flatten), leftovers: left.map(flatten) });
}
