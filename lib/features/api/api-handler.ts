import { decodeSegments, type RouteParams, segmentsOf } from "../../foundation/base/route-pattern";
import type { ConfigFile } from "../../foundation/config/config-file";
import { unaudited, type WithinWork } from "../../kernel/execution/audited";
import { requireFeature } from "../../kernel/execution/entitlements";
import type { Executor } from "../../kernel/execution/executor";
import { publicError } from "../../kernel/execution/expected-error";
import { parseInput } from "../../kernel/execution/parse-input";
import { authorise, type Principal } from "../../kernel/execution/principal";
import { refuseOtherSide } from "../../kernel/execution/refuse-other-side";
import type { Origin } from "../../kernel/execution/work";
import type { Admission } from "../../kernel/fairness/admission";
import { partyOf } from "../../kernel/fairness/fairness";
import type { Generation } from "../../kernel/loader/generation";
import type { Generations } from "../../kernel/loader/generations";
import { jsonReply, type Reply } from "../../kernel/reply";
import type { Logger } from "../../sdk/context";
import { PorticoError } from "../../sdk/portico-error";
import { type ApiRoute, apiOf, openPlaceOf } from "./api-routes";
import { callEndpoint } from "./call-endpoint";
import { chooseRoute, noSuchRoute } from "./choose-route";
import { apiErrors } from "./errors";
import type { Answer, Idempotency } from "./idempotency";
import { describeApi } from "./openapi";
import { problemReply } from "./problem";
import { readRequest } from "./read-request";
import { refuseCrossSite } from "./refuse-cross-site";

export interface ApiHandlerOptions {
  readonly limits: ConfigFile["api"];
  readonly executor: Executor;
  readonly admission: Admission;
  readonly generations: Generations;
  readonly idempotency: Idempotency;
  readonly log: Logger;
  authenticate(headers: Headers): Promise<Principal>;
}

interface Call {
  readonly request: Request;
  readonly url: URL;
  readonly origin: Origin;
  readonly principal: Principal;
  readonly generation: Generation;
  /** Headers to add to the response, whether it is a success or an error. */
  readonly headers: Record<string, string>;
}

/** Everything below `/api`, next-auth apart, as one function from a request to a response. */
export class ApiHandler {
  constructor(private readonly options: ApiHandlerOptions) {}

  async handle(request: Request, origin: Origin): Promise<Reply> {
    const { admission, authenticate, log } = this.options;
    const headers: Record<string, string> = { "cache-control": "no-store" };
    const about: { principal?: Principal; moduleId?: string } = {};
    let end: ((status: number) => void) | undefined;
    let reply: Reply | undefined;
    try {
      const principal = await authenticate(request.headers);
      about.principal = principal;
      end = await admission.requests.admit(partyOf(principal), origin.address);
      const url = new URL(request.url);
      const segments = decodeSegments(segmentsOf(url.pathname).slice(1));
      await this.countCall(principal, origin, segments ?? []);
      if (principal.via === "session") refuseCrossSite(request);
      refuseOtherSide(request.headers, principal);
      if (!segments) throw apiErrors.MalformedPath();
      about.moduleId = segments[0];
      reply = await this.route({ request, url, origin, principal, headers }, segments);
    } catch (error) {
      reply = problemReply(publicError(error, origin.requestId, log, about), origin.requestId, headers);
    } finally {
      end?.(reply?.status ?? 500);
    }
    return reply;
  }

  private async countCall(principal: Principal, { address }: Origin, segments: string[]): Promise<void> {
    const { limits, admission, generations } = this.options;
    if (!principal.user) {
      const place = openPlaceOf(generations.forTenant(null), segments);
      return admission.countAnonymousCall(address, place, limits.anonymousRequestsPerMinute);
    }
    const party = partyOf(principal);
    await admission.countCall(party, "requestsPerMinute", {
      key: principal.user.id,
      limit: limits.requestsPerMinute,
    });
    await admission.countCall(party, "requestsPerMinute");
  }

  private async route(given: Omit<Call, "generation">, [moduleId = "", ...rest]: string[]): Promise<Reply> {
    const generation = this.options.generations.forTenant(given.principal.tenant).hold();
    const call = { ...given, generation };
    try {
      return moduleId === "openapi" ? this.describe(call, rest) : await this.serve(call, moduleId, rest);
    } finally {
      generation.release();
    }
  }

  private describe({ request, principal, generation, headers }: Call, segments: string[]): Reply {
    authorise(principal, "signed-in");
    const document =
      request.method === "GET" && describeApi(segments.join("/"), generation, principal, this.options.limits);
    if (!document) throw noSuchRoute();
    return jsonReply(200, JSON.stringify(document), headers);
  }

  private async serve(call: Call, moduleId: string, segments: string[]): Promise<Reply> {
    const { limits, executor } = this.options;
    const { request, url, origin, principal, generation, headers } = call;
    const module = generation.find(moduleId, principal.tenant?.disabledModules);
    if (!module) throw noSuchRoute();
    const versions = [...url.searchParams.getAll("api-version"), request.headers.get("api-version") ?? ""];
    const { value: route, params } = chooseRoute(
      apiOf(module),
      { method: request.method, segments, versions },
      limits,
      headers,
    );
    const audited = route.endpoint.method === "GET" ? unaudited : executor.audited;
    const { body, isReplay } = await audited(
      { kind: "api", principal, origin, moduleId, action: route.name },
      (within) => this.answer(call, moduleId, route, params, within),
    );
    if (isReplay) headers["idempotent-replayed"] = "true";
    return jsonReply(route.endpoint.status ?? 200, body, headers);
  }

  private async answer(
    call: Call,
    moduleId: string,
    route: ApiRoute,
    params: RouteParams,
    within: WithinWork,
  ): Promise<Answer> {
    const { limits, executor, idempotency } = this.options;
    const { request, url, origin, principal, generation } = call;
    const { endpoint } = route;
    authorise(principal, endpoint.permission);
    requireFeature(principal.tenant, endpoint.feature);

    const fields = await readRequest(request, url, endpoint, params, limits.maxBodyBytes);
    const input = await parseInput(endpoint.input, fields, limits.maxDepth);
    if ("offset" in input && Number(input.limit) > limits.maxPageSize) {
      throw PorticoError.field(
        "limit",
        `A page can have at most ${limits.maxPageSize} items. Use offset for the rest.`,
      );
    }
    const apiVersion = route.version?.text ?? null;
    const key = endpoint.method === "POST" ? request.headers.get("idempotency-key") : null;
    const isOpenToAll = endpoint.permission === "anonymous";
    const isReadOnly = endpoint.method === "GET";
    return executor.run(
      { principal, moduleId, generation, origin, isReadOnly, isOpenToAll, path: url.pathname },
      (work) => {
        const answer = async (headers: Headers): Promise<Answer> => {
          const output = await callEndpoint(endpoint, input, work.context, { apiVersion, headers });
          return { body: endpoint.status === 204 ? null : JSON.stringify(output ?? null) };
        };
        const { headers } = request;
        return within(work, input, async () => {
          if (key === null) return answer(headers);
          const keyed = { key, route: route.name, apiVersion, params, fields, headers, isOpenToAll };
          const result = await idempotency.once(work, keyed, answer);
          if (result.isReplay) await endpoint.beforeReplay?.(input, work.context, { apiVersion, headers });
          return result;
        });
      },
    );
  }
}
