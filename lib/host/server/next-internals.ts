// All that the portal relies on of Next's private parts. The test beside it fails when an upgrade changes them.
import type { ServerResponse } from "node:http";

/** After a redirect in an action, Next asks itself for the page. This keeps it from trusting the Host header. */
export function setOwnOrigin(url: URL): void {
  process.env.__NEXT_PRIVATE_ORIGIN = url.origin;
}

/** A page has no way to choose its status, and Next sets its own after the page has run. */
export function pinStatus(response: ServerResponse, status: number): void {
  Object.defineProperty(response, "statusCode", { get: () => status, set: () => {} });
}

/** Next prints how long its config took whatever `quiet` says, which would spoil the output of `start --json`. */
export async function withoutTimingLine(work: () => Promise<void>): Promise<void> {
  const { log } = console;
  console.log = (...parts: unknown[]) => void (parts.join().includes("Running next.config") || log(...parts));
  await work().finally(() => Object.assign(console, { log }));
}
