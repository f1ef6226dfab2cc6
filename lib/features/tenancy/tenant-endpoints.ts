import { z } from "zod";
import type { HostDb } from "../../foundation/data/host-database";
import { getTenant } from "../../kernel/execution/find-tenant";
import { authorise } from "../../kernel/execution/principal";
import { workOf } from "../../kernel/execution/work";
import { listInstalled } from "../../kernel/modules/installed-modules";
import { defineEndpoint } from "../../sdk/api";
import type { Context } from "../../sdk/context";
import { pageOf } from "../../sdk/paging";
import { PorticoError } from "../../sdk/portico-error";
import type { Sessions } from "../auth";
import { authErrors, impersonateTenants } from "../auth";
import { type PortalHosts, setDomains } from "./domains";
import { ofTenant } from "./of-tenant";
import { switchModule } from "./overrides";
import { managePlans, manageTenants, viewTenants } from "./permissions";
import {
  createTenant,
  deleteTenant,
  listTenants,
  newTenant,
  tenantName,
  tenantQuery,
  tenantSchema,
  updateTenant,
  viewOf,
} from "./tenants";

const noContent = { output: z.void(), status: 204 } as const;

function sessionOf(context: Context): string {
  const { sessionId } = workOf(context).principal;
  if (!sessionId) throw authErrors.SessionNeeded("A token is bound to its own side. Sign in to do this.");
  return sessionId;
}

export function tenantEndpoints(db: HostDb, sessions: Sessions, hosts: PortalHosts) {
  return {
    listTenants: defineEndpoint({
      method: "GET",
      path: "/tenants",
      summary: "List tenants",
      permission: viewTenants,
      input: tenantQuery,
      output: pageOf(tenantSchema),
      run: (query) => listTenants(db, query),
    }),
    getTenant: defineEndpoint({
      method: "GET",
      path: "/tenants/[tenant]",
      summary: "Read a tenant and which modules it has",
      permission: viewTenants,
      input: ofTenant,
      output: tenantSchema.extend({
        modules: z.array(
          z.object({
            id: z.string(),
            name: z.string(),
            isEnabled: z.boolean(),
            isRunning: z.boolean(),
            needs: z.array(z.string()).describe("The modules that it waits for."),
            dependents: z.array(z.string()).describe("The modules that would stop with it."),
          }),
        ),
      }),
      async run(input) {
        const tenant = await getTenant(db, input.tenant);
        const installed = (await listInstalled(db)).filter(({ isSystem }) => !isSystem);
        const isOff = (id: string): boolean => tenant.disabledModules.includes(id);
        const modules = installed.map(({ id, manifest, requires, ...row }) => ({
          id,
          name: manifest.name,
          isEnabled: !isOff(id),
          isRunning: row.isEnabled && row.state === "Ready" && row.waitingFor.length === 0,
          needs: installed
            .filter((each) => requires.includes(each.id) && isOff(each.id))
            .map((each) => each.manifest.name),
          dependents: installed
            .filter((each) => each.requires.includes(id) && !isOff(each.id))
            .map((each) => each.manifest.name),
        }));
        return { ...viewOf(tenant), modules };
      },
    }),
    createTenant: defineEndpoint({
      method: "POST",
      path: "/tenants",
      summary: "Create a tenant with its administrator",
      permission: manageTenants,
      input: newTenant,
      output: tenantSchema.extend({ adminEmail: z.string(), adminPassword: z.string().optional() }),
      status: 201,
      run(input, context) {
        if (input.plan) authorise(workOf(context).principal, managePlans);
        return createTenant(db, input);
      },
    }),
    updateTenant: defineEndpoint({
      method: "PATCH",
      path: "/tenants/[tenant]",
      summary: "Rename, suspend or resume a tenant",
      permission: manageTenants,
      input: ofTenant.extend({ name: tenantName.optional(), isSuspended: z.boolean().optional() }),
      ...noContent,
      run: async ({ tenant, ...values }) => updateTenant(db, (await getTenant(db, tenant)).id, values),
    }),
    setTenantDomains: defineEndpoint({
      method: "PUT",
      path: "/tenants/[tenant]/domains",
      summary: "Give a tenant domains that choose it at sign-in. Its links use the first",
      permission: manageTenants,
      input: ofTenant.extend({ domains: z.array(z.string().max(6000)).max(100) }),
      ...noContent,
      run: async ({ tenant, domains }) => setDomains(db, (await getTenant(db, tenant)).id, domains, hosts),
    }),
    deleteTenant: defineEndpoint({
      method: "DELETE",
      path: "/tenants/[tenant]",
      summary: "Delete a tenant, its users, and its rows in the host's databases",
      permission: manageTenants,
      input: ofTenant.extend({ confirmation: z.string().describe("The tenant's name.") }),
      ...noContent,
      async run({ tenant, confirmation }) {
        const { id, name } = await getTenant(db, tenant);
        if (confirmation.trim().normalize() !== name)
          throw PorticoError.field("confirmation", `Type "${name}" to confirm.`);
        await deleteTenant(db, id);
      },
    }),
    switchTenantModule: defineEndpoint({
      method: "PUT",
      path: "/tenants/[tenant]/modules/[moduleId]",
      summary: "Switch a module on or off for a tenant",
      permission: manageTenants,
      input: ofTenant.extend({ moduleId: z.string(), isEnabled: z.boolean() }),
      ...noContent,
      run: async ({ tenant, moduleId, isEnabled }, context) =>
        switchModule(db, await getTenant(db, tenant), moduleId, isEnabled, () =>
          authorise(workOf(context).principal, managePlans),
        ),
    }),
    visitTenant: defineEndpoint({
      method: "POST",
      path: "/tenants/[tenant]/visit",
      summary: "Open the portal as a tenant, in this session",
      permission: impersonateTenants,
      input: ofTenant,
      ...noContent,
      run: async ({ tenant }, context) =>
        sessions.impersonate(sessionOf(context), (await getTenant(db, tenant)).id),
    }),
    endVisit: defineEndpoint({
      method: "DELETE",
      path: "/account/visit",
      summary: "Go back to the host side",
      permission: "signed-in",
      input: z.object({}),
      ...noContent,
      run: (_, context) => sessions.impersonate(sessionOf(context), null),
    }),
  };
}
