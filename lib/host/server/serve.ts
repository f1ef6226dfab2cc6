import { createServer, type ServerResponse } from "node:http";
import type { Socket } from "node:net";
import { join } from "node:path";
import type { PortalLogger } from "../../foundation/base/logger";
import { portalRoot } from "../../foundation/base/portal-package";
import type { Config } from "../../foundation/config/load-config";
import { createExternals } from "../../kernel/loader/externals";
import type { Portal } from "../portal/portal";
import { startPortal } from "../portal/start-portal";
import { admitPage } from "./admit-page";
import { createFetchListener } from "./create-fetch-listener";
import { createWeb } from "./create-web";
import { fetchRoutes } from "./fetch-routes";
import { drain, listen } from "./listen";
import type { Metrics } from "./metrics";
import { OpenRequests } from "./open-requests";
import { addPageHeaders, prepareRequest } from "./prepare-request";
import { slot } from "./slot";
import { type NodeHandler, startNext } from "./start-next";

export interface ServeOptions {
  readonly config: Config;
  readonly log: PortalLogger;
  readonly isDev: boolean;
  readonly signal: AbortSignal;
  onFirstAdministrator(generatedPassword: string): void;
}

export interface RunningServer {
  readonly url: string;
  stop(): Promise<void>;
}

/** Listens at once, so that a busy port is found first and `/healthz` answers while the rest starts. */
export async function serve(options: ServeOptions): Promise<RunningServer> {
  const { config, log, isDev } = options;
  let route: NodeHandler | undefined;
  const server = createServer({ keepAliveTimeout: 65_000 }, (request, response) => {
    if (request.url === "/healthz") response.end("ok\n");
    else if (!route) response.writeHead(503, { "retry-after": "2" }).end("starting\n");
    else route(request, response).catch((error: unknown) => fail(error, response, log));
  });
  // A browser opens connections ahead of need, and Node does not count those as idle.
  const sockets = new Set<Socket>();
  server.on("connection", (socket) => sockets.add(socket.once("close", () => sockets.delete(socket))));
  const url = await listen(server, config.host, config.port);

  const next = startNext(url, isDev);
  const externals = next.then(({ framework }) => createExternals(framework, () => slot.routeParts));
  // The portal awaits this once its database is up, and reports a failure then.
  externals.catch(() => {});
  const bundledFolder = join(portalRoot, "dist", "modules");
  const portal = await startPortal({ ...options, url: url.origin, bundledFolder, externals });
  server.on("connection", () => portal.admission.requests.noteConnection());
  const requests = new OpenRequests(portal.generations);
  slot.web = createWeb(portal, requests);
  const metrics = config.metricsToken
    ? (await import("./metrics")).createMetrics(portal, config.metricsToken)
    : undefined;
  route = createRouter({ portal, requests, metrics, isDev, handleInNext: (await next).handle });
  return {
    url: url.origin,
    async stop() {
      for (const socket of sockets) if (socket.bytesRead === 0 || isDev) socket.destroy();
      await drain(server, config.modules.drainTimeoutSeconds);
      await requests.endAbandoned();
      await portal.stop();
    },
  };
}

interface RouterParts {
  readonly portal: Portal;
  readonly requests: OpenRequests;
  readonly metrics: Metrics | undefined;
  readonly handleInNext: NodeHandler;
  readonly isDev: boolean;
}

function createRouter({ portal, requests, metrics, handleInNext, isDev }: RouterParts): NodeHandler {
  const routes = fetchRoutes(portal);
  const handleFetch = createFetchListener();
  return async (request, response) => {
    const origin = prepareRequest(request, response, portal.config.trustedProxies);
    const path = request.url?.split("?", 1)[0] ?? "/";
    const answer = path === "/metrics" ? metrics?.serve : routes.find(({ matches }) => matches(path))?.handle;
    metrics?.observe(request, response);
    if (answer) return handleFetch(request, response, answer, origin);
    const isFile = path.startsWith("/_next/static/");
    if (!isFile && !(await admitPage(portal, request, response, origin))) return;
    addPageHeaders(request, response, isDev);
    requests.add(origin, response);
    return handleInNext(request, response);
  };
}

function fail(error: unknown, response: ServerResponse, log: PortalLogger): void {
  log.error("A request failed", { error });
  if (!response.headersSent) response.writeHead(500);
  response.end();
}
