import type { z } from "zod";
import type { Context } from "./context";
import type { Access } from "./permission";
import type { RequiredFeature } from "./plans";

export type HttpMethod = "GET" | "POST" | "PUT" | "PATCH" | "DELETE";

export interface ApiRequest {
  /** The version that was asked for, such as `2.0`. Null for a version-neutral endpoint. */
  readonly apiVersion: string | null;
  readonly headers: Headers;
}

export interface Endpoint<
  Method extends HttpMethod = HttpMethod,
  Path extends string = string,
  Input extends z.ZodObject = z.ZodObject,
  Output extends z.ZodType = z.ZodType,
> {
  readonly method: Method;
  /** Below `/api/<module>`, with dynamic segments as in pages: `/products/[id]`. */
  readonly path: Path;
  readonly summary?: string;
  readonly permission: Access;
  readonly feature?: RequiredFeature;
  /** Fields named in the path come from it; the rest from the query (GET, DELETE) or the body. */
  readonly input: Input;
  /** The answer is parsed with this, so a field that it does not name is never sent. */
  readonly output: Output;
  /** The status of a success. 200 by default. */
  readonly status?: 200 | 201 | 202 | 204;
  /** Runs in one unit of work, which is read-only for GET. */
  run(input: z.output<Input>, context: Context, request: ApiRequest): Promise<z.input<Output>>;
  /** Runs in place of `run` when an `Idempotency-Key` is about to get its first answer again. Throw to refuse. */
  beforeReplay?(input: z.output<Input>, context: Context, request: ApiRequest): Promise<unknown>;
}

/** Makes an HTTP operation. Name it in the `endpoints` of one API or of several. */
export function defineEndpoint<
  Method extends HttpMethod,
  Path extends string,
  Input extends z.ZodObject,
  Output extends z.ZodType,
>(endpoint: Endpoint<Method, Path, Input, Output>): NoInfer<Endpoint<Method, Path, Input, Output>> {
  return endpoint;
}

export type Endpoints = Readonly<Record<string, Endpoint>>;

export interface Api<Named extends Endpoints = Endpoints> {
  /** `1.0`, `2.1-beta` or `2026-03-01`. A `neutral` API answers whatever version is asked for. */
  readonly version: string;
  /** The day on which this version was deprecated, as `yyyy-MM-dd`. */
  readonly deprecated?: string;
  /** The day on which it is expected to stop, as `yyyy-MM-dd`. It answers until the module drops it. */
  readonly sunset?: string;
  /** By the name that clients call them by. */
  readonly endpoints: Named;
}

/** Makes one version of a module's HTTP API. List it in a component's `apis`. */
export function defineApi<Named extends Endpoints>(api: Api<Named>): Api<Named> {
  return api;
}
