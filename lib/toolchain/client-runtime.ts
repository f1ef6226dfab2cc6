/** The part of a generated client that is the same for every portal. */
export const clientRuntime = `type Route = [version: string, method: string, path: string, isForm: boolean];

type Some<T> = [NonNullable<T>] extends [never] ? unknown : NonNullable<T>;
type Content<T> = T extends { content: infer ByType } ? ByType[keyof ByType] : void;
type InputOf<Operation> = Operation extends { parameters: { path?: infer Path; query?: infer Query }; requestBody?: infer Body }
  ? Some<Path> & Omit<Some<Query>, "api-version"> & ([NonNullable<Body>] extends [never] ? unknown : Content<NonNullable<Body>>)
  : never;
type OutputOf<Operation> = Operation extends { responses: infer Responses }
  ? Content<Responses[keyof Responses & (200 | 201 | 202 | 204)]>
  : never;

type Call<Versions, Newest extends keyof Versions, Pinned> = <
  Version extends keyof Versions = Pinned extends undefined ? Newest : Pinned & keyof Versions,
>(
  input: InputOf<Versions[NoInfer<Version>]>,
  options?: CallOptions<Version>,
) => Promise<OutputOf<Versions[Version]>>;

export interface CallOptions<Version = ApiVersion> {
  /** By default, the newest that the operation had when this file was generated. */
  version?: Version;
  idempotencyKey?: string;
  signal?: AbortSignal;
}

export interface ClientOptions {
  /** The portal's address. Use "" in one of its own pages. */
  baseUrl: string;
  /** Without one, a browser sends its session. */
  token?: string;
  fetch?: typeof fetch;
}

export interface Problem {
  code?: string;
  detail?: string;
  requestId?: string;
  errors?: Record<string, string[]>;
}

export class ApiError extends Error {
  readonly status: number;
  readonly problem: Problem;

  constructor(status: number, problem: Problem) {
    super(problem.detail ?? "The portal answered " + status + ".");
    this.status = status;
    this.problem = problem;
  }
}

async function send(client: ClientOptions, versions: Route[], input: object, options: CallOptions<string>): Promise<unknown> {
  const [newest, method, pattern, isForm] = versions.find(([each]) => each === options.version) ?? (versions[versions.length - 1] as Route);
  const fields: Record<string, unknown> = { ...input };
  const path = pattern.replace(/\\{(\\w+)\\}/g, (_, name: string) => {
    const value = encodeURIComponent(String(fields[name]));
    delete fields[name];
    return value;
  });
  const query = new URLSearchParams({ "api-version": options.version ?? newest });
  const headers: Record<string, string> = {};
  const form = new FormData();
  const isInQuery = method === "GET" || method === "DELETE";
  for (const [name, given] of Object.entries(fields)) {
    for (const value of [given].flat().filter((each) => each !== undefined)) {
      if (isInQuery) query.append(name, String(value ?? ""));
      else if (isForm) form.append(name, value instanceof Blob ? value : String(value ?? ""));
    }
  }
  if (client.token) headers["authorization"] = "Bearer " + client.token;
  if (options.idempotencyKey) headers["idempotency-key"] = options.idempotencyKey;
  if (!isInQuery && !isForm) headers["content-type"] = "application/json";
  const body = isInQuery ? null : isForm ? form : JSON.stringify(fields);
  const url = client.baseUrl.replace(/\\/$/, "") + path + "?" + query;
  const response = await (client.fetch ?? fetch)(url, { method, headers, body, signal: options.signal ?? null });
  if (!response.ok) throw new ApiError(response.status, (await response.json().catch(() => ({}))) as Problem);
  return response.status === 204 ? undefined : response.json();
}

function build(client: ClientOptions, pinned: CallOptions<string>): unknown {
  const modules = Object.entries(routes).map(([module, operations]) => {
    const calls = Object.entries(operations).map(([name, versions]) => [
      name,
      (input: object, options?: CallOptions) => send(client, versions, input, { ...pinned, ...options }),
    ]);
    return [module, Object.fromEntries(calls)];
  });
  return { ...Object.fromEntries(modules), withVersion: (version: string) => build(client, { version }) };
}

export function createClient(options: ClientOptions): Client {
  return build(options, {}) as Client;
}`;
