import type { IncomingMessage, ServerResponse } from "node:http";
import { count, isNotNull } from "drizzle-orm";
import { collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import { hasBearer } from "../../foundation/base/same-secret";
import { isolationRepairs, leftovers, tenantSchemas } from "../../foundation/data/tables/fleet";
import { deliveries } from "../../foundation/data/tables/messages";
import type { Portal } from "../portal/portal";

export interface Metrics {
  observe(request: IncomingMessage, response: ServerResponse): void;
  serve(request: Request): Promise<Response>;
}

export function createMetrics(portal: Portal, token: string): Metrics {
  const registry = new Registry();
  collectDefaultMetrics({ register: registry });
  const durations = new Histogram({
    name: "portico_request_seconds",
    help: "Time to answer a request.",
    labelNames: ["kind", "module", "status"],
    registers: [registry],
  });

  function gauge(
    name: string,
    help: string,
    labelNames: string[],
    read: () => Promise<[labels: string[], value: number][]>,
  ): void {
    const made: Gauge = new Gauge({
      name,
      help,
      labelNames,
      registers: [registry],
      async collect() {
        // The process's own figures matter most just when the database does not answer.
        const rows = await read().catch(() => []);
        made.reset();
        for (const [labels, value] of rows) made.labels(...labels).set(value);
      },
    });
  }
  const byStatus =
    (table: typeof deliveries | typeof tenantSchemas) => async (): Promise<[string[], number][]> =>
      (
        await portal.host.db
          .select({ status: table.status, total: count() })
          .from(table)
          .groupBy(table.status)
      ).map(({ status, total }) => [[status], total]);
  gauge("portico_module_running", "The modules that this node runs.", ["module", "version"], async () =>
    [...portal.modules.current.modules.values()].map(({ id, manifest }) => [[id, manifest.version], 1]),
  );
  gauge("portico_pool_connections", "This node's connections for modules' work.", ["state"], async () =>
    Object.entries(portal.pool.usage).map(([state, total]) => [[state], total]),
  );
  gauge(
    "portico_deliveries",
    "Events and jobs that have not succeeded, across all nodes.",
    ["status"],
    byStatus(deliveries),
  );
  gauge(
    "portico_tenant_schemas",
    "Modules' schemas for each tenant, across all nodes.",
    ["status"],
    byStatus(tenantSchemas),
  );
  gauge(
    "portico_database_notices",
    "Restored isolation that the host has not dismissed, and deletions that have failed.",
    ["kind"],
    async () => [
      [["repair"], await portal.host.db.$count(isolationRepairs)],
      [["leftover"], await portal.host.db.$count(leftovers, isNotNull(leftovers.error))],
    ],
  );

  return {
    observe(request, response) {
      const [, area, id = ""] = /^\/(api|m)\/([^/?]+)/.exec(request.url ?? "") ?? [];
      // Labels come from a fixed set, or any stranger could add series at will.
      const module = portal.modules.current.modules.has(id) ? id : "";
      const end = durations.startTimer({ kind: area === "api" ? "api" : "page", module });
      response.once("finish", () => end({ status: response.statusCode }));
    },
    async serve({ headers }) {
      if (!hasBearer(headers, token))
        return new Response("Send PORTICO_METRICS_TOKEN as a bearer token.\n", { status: 401 });
      return new Response(await registry.metrics(), { headers: { "content-type": registry.contentType } });
    },
  };
}
