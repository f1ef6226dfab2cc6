import { randomBytes, randomUUID } from "node:crypto";
import type { IncomingMessage, ServerResponse } from "node:http";
import type { Origin } from "../../kernel/execution/work";
import { requestIdHeader } from "./open-requests";

/** Gives a request its id, and believes forwarding headers only as far as there are trusted proxies. */
export function prepareRequest(
  request: IncomingMessage,
  response: ServerResponse,
  trustedProxies: number,
): Origin {
  const { headers } = request;
  const requestId = randomUUID();
  const forwarded = (name: string): string[] =>
    trustedProxies > 0
      ? String(headers[name] ?? "")
          .split(",")
          .map((each) => each.trim())
          .filter(Boolean)
      : [];
  const hops = forwarded("x-forwarded-for");
  const address = hops.at(-trustedProxies) ?? hops[0] ?? request.socket.remoteAddress ?? "";
  headers["x-forwarded-host"] = forwarded("x-forwarded-host")[0] ?? headers.host ?? "";
  headers["x-forwarded-proto"] = forwarded("x-forwarded-proto")[0] === "https" ? "https" : "http";
  headers[requestIdHeader] = requestId;
  response.setHeader(requestIdHeader, requestId);
  response.setHeader("x-content-type-options", "nosniff");
  return { requestId, address };
}

/** Next finds the nonce in the request's own header, and puts it on its scripts. */
export function addPageHeaders(request: IncomingMessage, response: ServerResponse, isDev: boolean): void {
  const policy = [
    "default-src 'self'",
    `script-src 'self' 'nonce-${randomBytes(16).toString("base64")}'${isDev ? " 'unsafe-eval'" : ""}`,
    "style-src 'self' 'unsafe-inline'",
    "img-src 'self' data: blob:",
    "worker-src 'self' blob:",
    "object-src 'none'",
    "base-uri 'none'",
    "frame-ancestors 'none'",
  ].join("; ");
  request.headers["content-security-policy"] = policy;
  response.setHeader("content-security-policy", policy);
  response.setHeader("referrer-policy", "same-origin");
  if (request.headers["x-forwarded-proto"] === "https")
    response.setHeader("strict-transport-security", "max-age=15552000");
}
