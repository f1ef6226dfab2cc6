import { and, count, desc, eq, getTableColumns, or, sql } from "drizzle-orm";
import { z } from "zod";
import type { HostDb } from "../../foundation/data/host-database";
import { deliveries } from "../../foundation/data/tables/messages";
import { tenants } from "../../foundation/data/tables/tenants";
import { defineEndpoint } from "../../sdk/api";
import { commonErrors } from "../../sdk/common-errors";
import { containsText } from "../../sdk/contains-text";
import { sortBy } from "../../sdk/list-query";
import { pageInput, pageOf } from "../../sdk/paging";
import type { DeliveryStore } from "./delivery-store";
import { manageEvents } from "./permissions";

const states = ["parked", "retrying", "waiting", "queued", "scheduled"] as const;

const state = sql<
  (typeof states)[number]
>`case when ${deliveries.status} <> 'pending' then ${deliveries.status}
  when ${deliveries.error} is not null then 'retrying' when ${deliveries.runAt} > now() + interval '10 seconds' then 'scheduled' else 'queued' end`;

const deliverySchema = z.object({
  id: z.int(),
  kind: z.enum(["event", "job"]),
  name: z.string(),
  moduleId: z.string(),
  handlerId: z.string(),
  tenant: z.string(),
  state: z.enum(states),
  attempts: z.int(),
  error: z.string().nullable(),
  runAt: z.date(),
  createdAt: z.date(),
});

export type DeliveryView = z.output<typeof deliverySchema>;

export function eventEndpoints(
  db: HostDb,
  store: DeliveryStore,
  transportStatus: () => { name: string; problem: string | undefined },
) {
  return {
    listDeliveries: defineEndpoint({
      method: "GET",
      path: "/deliveries",
      summary: "List the events and jobs that have not succeeded yet",
      permission: manageEvents,
      input: pageInput.extend({
        search: z.string().optional(),
        sort: z.string().optional(),
        state: z.enum(states).optional(),
      }),
      output: pageOf(deliverySchema).extend({
        counts: z.record(z.enum(states), z.int()),
        transport: z.object({ name: z.string(), problem: z.string().optional() }),
      }),
      async run(query) {
        const matches = or(
          ...[deliveries.name, deliveries.moduleId, tenants.name].map((column) =>
            containsText(column, query.search),
          ),
        );
        const ofTenant = eq(tenants.id, deliveries.tenantId);
        const tenant = sql<string>`coalesce(${tenants.name}, 'Host')`;
        const worstFirst = sql`array_position(${sql.raw(`'{${states}}'::text[]`)}, ${state})`;
        const { payload: _, ...columns } = getTableColumns(deliveries);
        const items = await db
          .select({ ...columns, tenant, state })
          .from(deliveries)
          .leftJoin(tenants, ofTenant)
          .where(and(matches, query.state && eq(state, query.state)))
          .orderBy(
            sortBy(query.sort, { name: deliveries.name, tenant, createdAt: deliveries.createdAt }) ??
              worstFirst,
            desc(deliveries.id),
          )
          .limit(query.limit)
          .offset(query.offset);
        const counted = await db
          .select({ state, total: count() })
          .from(deliveries)
          .leftJoin(tenants, ofTenant)
          .where(matches)
          .groupBy(state);
        const counts = { parked: 0, retrying: 0, waiting: 0, queued: 0, scheduled: 0 };
        for (const each of counted) counts[each.state] = each.total;
        const total = query.state ? counts[query.state] : counted.reduce((sum, each) => sum + each.total, 0);
        return { items, total, counts, transport: transportStatus() };
      },
    }),
    replayDeliveries: defineEndpoint({
      method: "POST",
      path: "/deliveries/replay",
      summary: "Try one delivery again now, or all that are parked",
      permission: manageEvents,
      input: z.object({ id: z.int().optional() }),
      output: z.object({ count: z.int() }),
      run: async ({ id }) => ({
        count: await store.replay(id === undefined ? eq(deliveries.status, "parked") : eq(deliveries.id, id)),
      }),
    }),
    discardDelivery: defineEndpoint({
      method: "DELETE",
      path: "/deliveries/[id]",
      summary: "Give up on a delivery",
      permission: manageEvents,
      input: z.object({ id: z.int() }),
      output: z.void(),
      status: 204,
      async run({ id }) {
        if ((await store.remove(eq(deliveries.id, id))) === 0)
          throw commonErrors.NotFound("It has been delivered or discarded meanwhile.");
      },
    }),
  };
}
