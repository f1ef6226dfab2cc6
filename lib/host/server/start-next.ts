import type { IncomingMessage, ServerResponse } from "node:http";
import { portalRoot } from "../../foundation/base/portal-package";
import type { Framework } from "../../kernel/loader/externals";
import { setOwnOrigin, withoutTimingLine } from "./next-internals";
import { slot } from "./slot";

export type NodeHandler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

export async function startNext(
  url: URL,
  isDev: boolean,
): Promise<{ handle: NodeHandler; framework: Framework }> {
  setOwnOrigin(url);
  const framework = new Promise<Framework>((resolve) => {
    slot.provideFramework = resolve;
  });
  const { default: createNext } = await import("next");
  const app = createNext({
    dev: isDev,
    quiet: !isDev,
    dir: portalRoot,
    hostname: url.hostname,
    port: Number(url.port) || 80,
  });
  await withoutTimingLine(() => app.prepare());
  return { handle: app.getRequestHandler(), framework: await framework };
}
