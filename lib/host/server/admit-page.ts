import type { IncomingMessage, ServerResponse } from "node:http";
import type { Origin } from "../../kernel/execution/work";
import { partyOf } from "../../kernel/fairness/fairness";
import { PorticoError } from "../../sdk/portico-error";
import type { Portal } from "../portal/portal";

/** Waits for the tenant's turn before Next spends any time on a page or an action. False if nothing is left to do. */
export async function admitPage(
  { admission, features }: Portal,
  { headers: { cookie = "" } }: IncomingMessage,
  response: ServerResponse,
  { address }: Origin,
): Promise<boolean> {
  const ended = new Promise<number>((resolve) => response.once("close", () => resolve(response.statusCode)));
  try {
    const principal = await features.auth.authenticator.forSession(new Headers({ cookie }));
    await admission.requests.admitPage(partyOf(principal), address, ended);
  } catch (error) {
    // The page meets a database that is down by itself, and has a screen for that.
    if (!PorticoError.is(error) || error.kind !== "throttled") return true;
    const headers = { "retry-after": String(error.retryAfterSeconds), "content-type": "text/plain" };
    response.writeHead(429, headers).end(error.message);
    return false;
  }
  // A browser that has given up meanwhile needs no page.
  return !response.closed;
}
