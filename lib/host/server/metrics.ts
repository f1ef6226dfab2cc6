import type { IncomingMessage, ServerResponse } from "node:http";
import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import { hasBearer } from "../../foundation/base/same-secret";
import type { Contributions, GaugeDefinition } from "../../kernel/feature";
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

  for (const { name, help, labelNames, isCounter, read } of listGauges(portal)) {
    const made: Counter | Gauge = new (isCounter ? Counter : Gauge)({
      name,
      help,
      labelNames: [...labelNames],
      registers: [registry],
      async collect() {
        // The process's own figures matter most just when the database does not answer.
        const rows = await read().catch(() => []);
        made.reset();
        for (const [labels, value] of rows) made.labels(...labels).inc(value);
      },
    });
  }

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

function listGauges({ features, modules, pool }: Portal): GaugeDefinition[] {
  return [
    {
      name: "portico_module_running",
      help: "The modules that this node runs.",
      labelNames: ["module", "version"],
      read: async () =>
        [...modules.current.modules.values()].map(({ id, manifest }) => [[id, manifest.version], 1]),
    },
    {
      name: "portico_pool_connections",
      help: "This node's connections for modules' work.",
      labelNames: ["state"],
      read: async () => Object.entries(pool.usage).map(([state, total]) => [[state], total]),
    },
    ...Object.values<Contributions>(features).flatMap(({ gauges = [] }) => gauges),
  ];
}
