import type { Agent } from "undici";
import { describeError } from "../../foundation/base/describe-error";
import { readLimited } from "../../foundation/base/read-limited";
import { PorticoError } from "../../sdk/portico-error";
import type { AddressGuard } from "./address-guard";
import { outboundErrors } from "./errors";

export type Fetch = (url: string | URL, init?: RequestInit) => Promise<Response>;

const timeoutMs = 20_000;
const maxResponseSize = 5 * 1024 * 1024;

/** The guard sits where connections are made, so every redirect passes it too. */
export function createGuardedFetch(guard: AddressGuard): Fetch {
  let dispatcher: Agent | undefined;
  return async (url, init) => {
    const target = URL.canParse(String(url)) ? new URL(url) : undefined;
    if (!target || !/^https?:$/.test(target.protocol) || target.username || target.password) {
      throw outboundErrors.InvalidAddress();
    }
    const undici = await import("undici");
    if (!dispatcher) {
      const connect = undici.buildConnector({});
      dispatcher = new undici.Agent({
        maxResponseSize,
        connect: (options, done) =>
          void guard.admit(options.hostname).then(
            (hostname) => connect({ ...options, hostname }, done),
            (error: Error) => done(error, null),
          ),
      });
    }
    try {
      const options = {
        ...(init as object),
        signal: init?.signal ?? AbortSignal.timeout(timeoutMs),
        dispatcher,
      };
      const answer = await undici.fetch(target, options);
      // Apply the size limit to the decompressed body.
      const body = await readLimited(
        answer.body,
        maxResponseSize,
        () => new Error("the answer is larger than the limit of 5 MB"),
      );
      return new Response(answer.body && body, {
        status: answer.status,
        statusText: answer.statusText,
        headers: [...answer.headers],
      });
    } catch (error) {
      const cause = (error as Error).cause ?? error;
      if (PorticoError.is(cause)) throw cause;
      throw outboundErrors.RequestFailed({ host: target.host, reason: describeError(cause) }, { cause });
    }
  };
}
