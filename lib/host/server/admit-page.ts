import type { IncomingMessage, ServerResponse } from "node:http";
import type { Origin } from "../../kernel/execution/work";
import { partyOf } from "../../kernel/fairness/fairness";
import { PorticoError } from "../../sdk/portico-error";
import type { Portal } from "../portal/portal";

/** Waits for the tenant's turn before Next spends any time on a page or an action. False if it has answered 429. */
export async function admitPage(
  { admission, features }: Portal,
  { headers: { cookie = "" } }: IncomingMessage,
  response: ServerResponse,
  { address }: Origin,
): Promise<boolean> {
  try {
    const principal = await features.auth.authenticator.forSession(new Headers({ cookie }));
    const end = await admission.requests.admit(partyOf(principal), address);
    if (response.closed) end(response.statusCode);
    else response.once("close", () => end(response.statusCode));
  } catch (error) {
    // The page meets a database that is down by itself, and has a screen for that.
    if (!PorticoError.is(error) || error.kind !== "throttled") return true;
    const headers = { "retry-after": String(error.retryAfterSeconds), "content-type": "text/plain" };
    response.writeHead(429, headers).end(error.message);
    return false;
  }
  return true;
}
