import { z } from "zod";
import type { HostDb } from "../../foundation/data/host-database";
import { getTenant } from "../../kernel/execution/find-tenant";
import { defineEndpoint } from "../../sdk/api";
import type { Tenant } from "../../sdk/context";
import { viewOwnPlan } from "../plans";
import { ofTenant, viewTenants } from "../tenancy";
import {
  busiestSchema,
  type Period,
  periodSchema,
  readBusiest,
  readUsage,
  type Usage,
  usageSchema,
} from "./read-usage";
import type { UsageMeter } from "./usage-meter";

const input = z.object({ period: periodSchema });

export function usageEndpoints(db: HostDb, meter: UsageMeter) {
  const read = (period: Period, partyId?: string): Promise<Usage> =>
    meter.save().then(() => readUsage(db, period, partyId));
  return {
    getUsage: defineEndpoint({
      method: "GET",
      path: "/usage",
      summary: "Read the whole portal's traffic, its busiest tenants, and who is held back",
      permission: viewTenants,
      input,
      output: usageSchema.extend({ busiest: busiestSchema }),
      run: async ({ period }) => ({ ...(await read(period)), busiest: await readBusiest(db, period) }),
    }),
    getTenantUsage: defineEndpoint({
      method: "GET",
      path: "/tenants/[tenant]/usage",
      summary: "Read a tenant's requests, errors and jobs over time",
      permission: viewTenants,
      input: input.extend(ofTenant.shape),
      output: usageSchema,
      run: async ({ period, tenant }) => read(period, (await getTenant(db, tenant)).id),
    }),
    getOwnUsage: defineEndpoint({
      method: "GET",
      path: "/plan/usage",
      summary: "Read your own tenant's requests, errors and jobs over time",
      permission: viewOwnPlan,
      input,
      output: usageSchema,
      run: ({ period }, { tenant }) => readUsage(db, period, (tenant as Tenant).id),
    }),
  };
}
