import { STATUS_CODES } from "node:http";
import type { PublicError } from "../../kernel/execution/expected-error";
import type { Reply } from "../../kernel/reply";

export const statuses: Record<PublicError["kind"], number> = {
  invalid: 400,
  unauthenticated: 401,
  forbidden: 403,
  "not-found": 404,
  conflict: 409,
  "too-large": 413,
  unsupported: 415,
  throttled: 429,
  internal: 500,
  unavailable: 503,
};

/** An RFC 9457 answer. `errors` has the shape that ASP.NET clients expect. */
export function problemReply(
  error: PublicError,
  requestId: string,
  shared: Record<string, string> = {},
): Reply {
  const status = error.status ?? statuses[error.kind];
  const fields = Object.entries(error.fields ?? {});
  const body = {
    type: `urn:portico:problem:${error.code}`,
    title: STATUS_CODES[status],
    status,
    detail: error.message,
    code: error.code,
    requestId,
    errors:
      fields.length > 0 ? Object.fromEntries(fields.map(([name, message]) => [name, [message]])) : undefined,
  };
  const headers: Record<string, string> = { ...shared, "content-type": "application/problem+json" };
  if (status === 401) headers["www-authenticate"] = "Bearer";
  if (status === 429 || status === 503) headers["retry-after"] = String(error.retryAfterSeconds ?? 5);
  return { status, headers, body: JSON.stringify(body) };
}
