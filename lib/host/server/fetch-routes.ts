import { withTimeout } from "../../foundation/base/with-timeout";
import type { Contributions, HttpRoute } from "../../kernel/feature";
import type { Portal } from "../portal/portal";

/** The routes that need no React. Answering them ahead of Next is about ten times as fast. */
export function fetchRoutes(portal: Portal): HttpRoute[] {
  return [
    ...Object.values<Contributions>(portal.features).flatMap(({ routes = [] }) => routes),
    { matches: (path) => path === "/readyz", handle: () => checkReadiness(portal) },
  ];
}

async function checkReadiness({ host }: Portal): Promise<Response> {
  try {
    await withTimeout(host.sql`select 1`, 3000, () => new Error("Timed out"));
    return new Response("ready\n");
  } catch {
    return new Response("the database does not answer\n", { status: 503 });
  }
}
