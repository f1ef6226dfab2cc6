import type { IncomingMessage, ServerResponse } from "node:http";
import { getRequestListener } from "@hono/node-server";
import { RESPONSE_ALREADY_SENT } from "@hono/node-server/utils/response";
import type { Origin } from "../../kernel/execution/work";
import type { HttpRoute } from "../../kernel/feature";

type FetchRoute = HttpRoute["handle"];

export type FetchListener = (
  request: IncomingMessage,
  response: ServerResponse,
  route: FetchRoute,
  origin: Origin,
) => Promise<void>;

/** Runs routes that take a `Request` on Node's server. */
export function createFetchListener(): FetchListener {
  const pending = new WeakMap<object, { route: FetchRoute; origin: Origin }>();
  const listener = getRequestListener(
    async (request, { incoming, outgoing }) => {
      const { route, origin } = pending.get(incoming) as { route: FetchRoute; origin: Origin };
      request.headers.set("x-forwarded-host", String(incoming.headers["x-forwarded-host"]));
      const answer = await route(request, origin);
      if (answer instanceof Response) return answer;
      outgoing.statusCode = answer.status;
      for (const [name, value] of Object.entries(answer.headers)) outgoing.setHeader(name, value);
      outgoing.end(answer.body ?? "");
      return RESPONSE_ALREADY_SENT;
    },
    { overrideGlobalObjects: false },
  );
  return (request, response, route, origin) => {
    pending.set(request, { route, origin });
    return listener(request, response);
  };
}
