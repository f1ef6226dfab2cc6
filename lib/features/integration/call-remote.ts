import { describeError } from "../../foundation/base/describe-error";
import { type ErrorKind, PorticoError } from "../../sdk/portico-error";
import { integrationErrors } from "./errors";

export interface RemoteCall {
  readonly url: string;
  readonly timeoutSeconds: number;
  readonly key: string;
  readonly contract: string;
  readonly method: string;
  readonly tenant: string | null;
  readonly input: unknown;
}

export const integrationPath = "/_integration/";

/** Marks a refusal by the contract's own code, as against one of the call itself. */
export const contractErrorHeader = "portico-contract-error";

export async function callRemote({
  url,
  timeoutSeconds,
  key,
  contract,
  method,
  tenant,
  input,
}: RemoteCall): Promise<unknown> {
  const unavailable = (why: string, cause?: unknown): PorticoError =>
    integrationErrors.ContractUnavailable(`The portal that serves "${contract}" ${why}`, {
      cause,
    });
  let response: Response;
  let body: { output?: unknown; code?: string; detail?: string; errors?: Record<string, string[]> };
  try {
    response = await fetch(`${url.replace(/\/$/, "")}${integrationPath}${contract}/${method}`, {
      method: "POST",
      headers: { authorization: `Bearer ${key}`, "content-type": "application/json" },
      body: JSON.stringify({ tenant, input }),
      redirect: "error",
      signal: AbortSignal.timeout(timeoutSeconds * 1000),
    });
    body = response.headers.get("content-type")?.includes("json")
      ? await response.json()
      : { detail: `It answered ${response.status}.` };
  } catch (cause) {
    const error = cause as Error & { cause?: { code?: string } };
    const why =
      error.name === "TimeoutError"
        ? `did not answer within ${timeoutSeconds} s`
        : `cannot be reached (${error.cause?.code ?? describeError(error)})`;
    throw unavailable(`${why}. Try again in a moment.`, cause);
  }
  if (response.ok && body.detail === undefined) return body.output;
  const kind = response.headers.get(contractErrorHeader) as ErrorKind | null;
  if (!kind) throw unavailable(`refused the call. ${body.detail}`);
  const fields = Object.fromEntries(
    Object.entries(body.errors ?? {}).map(([name, messages]) => [name, messages.join(" ")]),
  );
  throw new PorticoError(kind, String(body.code), String(body.detail), { fields });
}
