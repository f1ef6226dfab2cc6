import type { IncomingMessage, ServerResponse } from "node:http";
import { portalRoot } from "../../foundation/base/portal-package";
import type { Framework } from "../../kernel/loader/externals";
import { slot } from "./slot";

export type NodeHandler = (request: IncomingMessage, response: ServerResponse) => Promise<void>;

export async function startNext(
  url: URL,
  isDev: boolean,
): Promise<{ handle: NodeHandler; framework: Framework }> {
  // After a redirect in an action, Next asks itself for the page. This keeps it from trusting the Host header.
  process.env.__NEXT_PRIVATE_ORIGIN = url.origin;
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

/** Next prints how long its config took whatever `quiet` says, which would spoil the output of `start --json`. */
async function withoutTimingLine(work: () => Promise<void>): Promise<void> {
  const { log } = console;
  console.log = (...parts: unknown[]) => void (parts.join().includes("Running next.config") || log(...parts));
  await work().finally(() => Object.assign(console, { log }));
}
