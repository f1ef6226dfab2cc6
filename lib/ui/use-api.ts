"use client";

import {
  type UseMutationResult,
  type UseQueryOptions,
  type UseQueryResult,
  useMutation,
  useQuery,
  useQueryClient,
} from "@tanstack/react-query";
import type { z } from "zod";
import type { Api, Endpoint, HttpMethod } from "../sdk/api";

/** A value after its trip through JSON. */
export type Sent<T> = T extends Date ? string : T extends object ? { [Key in keyof T]: Sent<T[Key]> } : T;

type Of<A extends Api, Method extends HttpMethod, Path = string> = Extract<
  A["endpoints"][keyof A["endpoints"]],
  { method: Method; path: Path }
>;
type Input<E> = E extends Endpoint ? z.input<E["input"]> : never;
type Output<E> = E extends Endpoint ? Sent<z.output<E["output"]>> : never;

/** A problem that the API answered with. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    readonly code: string,
    message: string,
    readonly errors: Readonly<Record<string, string[]>> = {},
  ) {
    super(message);
  }
}

export interface ApiHooks<A extends Api> {
  useQuery<Path extends Of<A, "GET">["path"]>(
    path: Path,
    input: Input<Of<A, "GET", Path>>,
    options?: Omit<UseQueryOptions<Output<Of<A, "GET", Path>>, ApiError>, "queryKey" | "queryFn">,
  ): UseQueryResult<Output<Of<A, "GET", Path>>, ApiError>;
  /** A success makes the module's queries fetch again. */
  useMutation<Method extends Exclude<HttpMethod, "GET">, Path extends Of<A, Method>["path"]>(
    method: Method,
    path: Path,
  ): UseMutationResult<Output<Of<A, Method, Path>>, ApiError, Input<Of<A, Method, Path>>>;
}

/** Typed React Query hooks for a module's API. Name the API with `import type`, so that no server code comes along. */
export function createApiHooks<A extends Api>(moduleId: string, version: string): ApiHooks<A> {
  return {
    useQuery: (path, input, options) =>
      useQuery({
        ...options,
        queryKey: [moduleId, version, path, input],
        queryFn: ({ signal }) => send({ moduleId, version, method: "GET", path, input, signal }),
      }),
    useMutation(method, path) {
      const client = useQueryClient();
      return useMutation({
        mutationFn: (input) => send({ moduleId, version, method, path, input }),
        onSuccess: () => client.invalidateQueries({ queryKey: [moduleId] }),
      });
    },
  };
}

interface Call {
  readonly moduleId: string;
  readonly version: string;
  readonly method: HttpMethod;
  readonly path: string;
  readonly input: unknown;
  readonly signal?: AbortSignal;
}

async function send<T>({ moduleId, version, method, path, input, signal }: Call): Promise<T> {
  const fields = new Map(Object.entries(input as object).filter(([, value]) => value !== undefined));
  const filled = path.replace(/\[(?:\.\.\.)?(\w+)\]/g, (_, name: string) => {
    const value = encodeURIComponent(fields.get(name));
    fields.delete(name);
    return value;
  });
  const query = new URLSearchParams({ "api-version": version });
  const request: RequestInit = { method, signal };
  const pairs = [...fields].flatMap(([name, value]) =>
    [value].flat().map((each) => [name, each instanceof Date ? each.toISOString() : each]),
  );
  if (method === "GET" || method === "DELETE") {
    for (const [name, value] of pairs) query.append(name, value ?? "");
  } else if (pairs.some(([, value]) => value instanceof Blob)) {
    request.body = new FormData();
    for (const [name, value] of pairs) request.body.append(name, value ?? "");
  } else {
    request.body = JSON.stringify(Object.fromEntries(fields));
    request.headers = { "content-type": "application/json" };
  }
  const response = await fetch(`/api/${moduleId}${filled}?${query}`, request).catch(() => {
    throw new ApiError(0, "NoAnswer", "The portal did not answer. Check your connection and try again.");
  });
  if (response.ok) return response.status === 204 ? (undefined as T) : response.json();
  const problem = await response.json().catch(() => ({}));
  throw new ApiError(
    response.status,
    problem.code ?? "Failed",
    problem.detail ?? `The portal answered ${response.status}.`,
    problem.errors,
  );
}
