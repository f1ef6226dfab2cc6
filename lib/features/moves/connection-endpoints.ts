import { z } from "zod";
import type { Cipher } from "../../foundation/base/cipher";
import { describeError } from "../../foundation/base/describe-error";
import { describeTarget } from "../../foundation/data/connection-strings/connection-target";
import { parseConnectionString } from "../../foundation/data/connection-strings/parse-connection-string";
import type { HostDb } from "../../foundation/data/host-database";
import type { TenantRecord } from "../../foundation/data/tables/tenants";
import { getTenant } from "../../kernel/execution/find-tenant";
import type { PackageStore } from "../../kernel/packages/package-store";
import { defineEndpoint } from "../../sdk/api";
import type { Router } from "../databases";
import { defaultName, type Groups, listModulesWithData } from "../databases";
import { manageConnections, ofTenant, tenantSchema, viewOf } from "../tenancy";
import {
  applyPatch,
  changeConnections,
  connectionChange,
  listMoves,
  moveSchema,
  stringsPatch,
  testStrings,
} from "./change-connections";
import { cancelMove } from "./move-record";
import type { Mover } from "./mover";

export interface ConnectionEndpointParts {
  readonly db: HostDb;
  readonly cipher: Cipher;
  readonly router: Router;
  readonly groups: Groups;
  readonly packages: PackageStore;
  readonly mover: Mover;
}

const routesSchema = z.array(
  z.object({ module: z.string(), connection: z.string(), database: z.string(), rule: z.string() }),
);

const viewSchema = z.object({
  tenant: tenantSchema,
  version: z.int(),
  strings: z.array(
    z.object({
      name: z.string(),
      saved: z.string().nullable().describe("The user, server and database. Never the password."),
    }),
  ),
  routes: routesSchema,
  moves: z.array(moveSchema),
});

export type ConnectionsView = z.output<typeof viewSchema>;

export function connectionEndpoints({
  db,
  cipher,
  router,
  groups,
  packages,
  mover,
}: ConnectionEndpointParts) {
  async function routesOf(tenant: TenantRecord): Promise<z.output<typeof routesSchema>> {
    const routes = (await listModulesWithData(packages)).map(async ({ manifest, connection }) => {
      const route = await router.routeFor(tenant, connection).then(
        ({ target, rule }) => ({ database: describeTarget(target), rule }),
        (error: unknown) => ({ database: "unknown", rule: describeError(error) }),
      );
      return { module: manifest.name, connection, ...route };
    });
    return Promise.all(routes);
  }

  function describeSaved(sealed: string | undefined): string | null {
    try {
      const target = sealed && parseConnectionString(cipher.open(sealed));
      return target ? `${target.user}@${describeTarget(target)}` : null;
    } catch (error) {
      return describeError(error);
    }
  }

  return {
    getConnections: defineEndpoint({
      method: "GET",
      path: "/tenants/[tenant]/connections",
      summary: "Show where a tenant's data goes, and by which rule",
      permission: manageConnections,
      input: ofTenant,
      output: viewSchema,
      async run(input) {
        const tenant = await getTenant(db, input.tenant);
        const routes = await routesOf(tenant);
        const ofModules = routes.flatMap(({ connection }) => {
          const group = groups.get(connection.toLowerCase());
          return group?.usedByTenants ? [group.name, connection] : [connection];
        });
        const names = new Map(Object.keys(tenant.connections).map((name) => [name, name]));
        for (const name of [...ofModules, defaultName]) names.set(name.toLowerCase(), name);
        const strings = [...names].map(([key, name]) => ({
          name,
          saved: describeSaved(tenant.connections[key]),
        }));
        strings.sort(
          (a, b) =>
            Number(b.name === defaultName) - Number(a.name === defaultName) || a.name.localeCompare(b.name),
        );
        return {
          tenant: viewOf(tenant),
          version: tenant.connectionsVersion,
          strings,
          routes,
          moves: await listMoves(db, tenant.id),
        };
      },
    }),
    testConnections: defineEndpoint({
      method: "POST",
      path: "/tenants/[tenant]/connections/test",
      summary: "Try strings and show where they would send the data, without saving",
      permission: manageConnections,
      input: ofTenant.extend({ strings: stringsPatch }),
      output: z.object({
        results: z.record(z.string(), z.enum(["exists", "can-create"])),
        routes: routesSchema,
      }),
      async run(input) {
        const tenant = await getTenant(db, input.tenant);
        const results = await testStrings(input.strings);
        return {
          results,
          routes: await routesOf({ ...tenant, connections: applyPatch(tenant, input.strings, cipher) }),
        };
      },
    }),
    changeConnections: defineEndpoint({
      method: "PATCH",
      path: "/tenants/[tenant]/connections",
      summary: "Change a tenant's connection strings, and perhaps move its data",
      permission: manageConnections,
      input: ofTenant.extend(connectionChange.shape),
      output: z.object({ move: moveSchema.nullable() }),
      run: async ({ tenant, ...change }) => ({
        move: await changeConnections({ db, cipher, groups }, (await getTenant(db, tenant)).id, change),
      }),
    }),
    cancelMove: defineEndpoint({
      method: "POST",
      path: "/tenants/[tenant]/moves/[moveId]/cancel",
      summary: "Stop a move, so that the tenant goes on where it was",
      permission: manageConnections,
      input: ofTenant.extend({ moveId: z.int() }),
      output: z.void(),
      status: 204,
      run: async ({ tenant, moveId }) => cancelMove(db, (await getTenant(db, tenant)).id, moveId),
    }),
    removeMoveSource: defineEndpoint({
      method: "DELETE",
      path: "/tenants/[tenant]/moves/[moveId]/source",
      summary: "Delete the rows that a move left in the old database",
      permission: manageConnections,
      input: ofTenant.extend({ moveId: z.int() }),
      output: z.void(),
      status: 204,
      run: async ({ tenant, moveId }) => mover.removeSource((await getTenant(db, tenant)).id, moveId),
    }),
  };
}
