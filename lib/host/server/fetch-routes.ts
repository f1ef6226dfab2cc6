import { serveExplorerFile } from "../../features/api/serve-explorer-file";
import { integrationPath } from "../../features/integration/call-remote";
import { serveAsset } from "../../features/pages/serve-asset";
import { withTimeout } from "../../foundation/base/with-timeout";
import type { Origin } from "../../kernel/execution/work";
import { developedVersion } from "../../kernel/modules/developed-version";
import type { Reply } from "../../kernel/reply";
import type { Portal } from "../portal/portal";

export type FetchRoute = (request: Request, origin: Origin) => Promise<Response | Reply>;

/** The routes that need no React. Answering them ahead of Next is about ten times as fast. */
export function findFetchRoute(portal: Portal, path: string): FetchRoute | undefined {
  if (path.startsWith("/api/"))
    return path.startsWith("/api/auth/")
      ? undefined
      : (request, origin) => portal.api.handle(request, origin);
  if (path.startsWith("/_modules/"))
    return () => serveAsset(path, portal.modules.current, portal.marketplace.packages);
  if (path.startsWith("/_swagger/")) return () => serveExplorerFile(path.slice("/_swagger/".length));
  if (path.startsWith(integrationPath)) return portal.serveContract;
  if (path.startsWith("/_dev/"))
    return async () => Response.json(developedVersion(portal.modules.current, path.slice("/_dev/".length)));
  if (path === "/readyz") return () => checkReadiness(portal);
  return undefined;
}

async function checkReadiness({ host }: Portal): Promise<Response> {
  try {
    await withTimeout(host.sql`select 1`, 3000, () => new Error("Timed out"));
    return new Response("ready\n");
  } catch {
    return new Response("the database does not answer\n", { status: 503 });
  }
}
