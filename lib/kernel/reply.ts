/** An answer that is complete in memory. A `Response` would wrap it in a stream, at a tenth of a request's cost. */
export interface Reply {
  readonly status: number;
  readonly headers: Readonly<Record<string, string>>;
  readonly body: string | null;
}

export function jsonReply(status: number, json: string | null, headers: Reply["headers"] = {}): Reply {
  const type = json === null ? undefined : { "content-type": "application/json; charset=utf-8" };
  return { status, headers: { ...headers, ...type }, body: json };
}
