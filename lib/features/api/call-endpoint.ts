import { z } from "zod";
import type { ApiRequest, Endpoint } from "../../sdk/api";
import type { Context } from "../../sdk/context";

/** Runs an endpoint on validated input, and keeps its answer to the declared output. */
export async function callEndpoint(
  endpoint: Endpoint,
  input: Record<string, unknown>,
  context: Context,
  request: ApiRequest,
): Promise<unknown> {
  const result = await endpoint.output.safeParseAsync(await endpoint.run(input, context, request));
  if (result.success) return result.data;
  throw new Error(
    `${endpoint.method} ${endpoint.path} answered with other than its output: ${z.prettifyError(result.error)}`,
  );
}
