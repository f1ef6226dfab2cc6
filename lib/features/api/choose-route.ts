import { parseApiVersion, sortApiVersions } from "../../foundation/base/api-version";
import type { RouteParams } from "../../foundation/base/route-pattern";
import type { ConfigFile } from "../../foundation/config/config-file";
import { commonErrors } from "../../sdk/common-errors";
import type { PorticoError } from "../../sdk/portico-error";
import type { ApiRoute, ModuleApi } from "./api-routes";
import { apiErrors } from "./errors";

export interface RouteRequest {
  readonly method: string;
  readonly segments: readonly string[];
  /** Each value of the `api-version` parameter and header. */
  readonly versions: readonly string[];
}

/** Picks the operation and its version. It adds to `headers` what every answer carries, refusals included. */
export function chooseRoute(
  api: ModuleApi,
  request: RouteRequest,
  options: ConfigFile["api"],
  headers: Record<string, string>,
): { value: ApiRoute; params: RouteParams } {
  const matches = api.table.matchAll(request.segments);
  const method = request.method === "HEAD" ? "GET" : request.method;
  const candidates = matches.filter(({ value }) => value.endpoint.method === method);
  const [best] = candidates;
  if (best && !best.value.version) return best;
  Object.assign(
    headers,
    api.headersByResource.get((best ?? matches[0])?.value.resource ?? request.segments[0] ?? ""),
  );
  if (matches.length === 0) throw noSuchRoute();
  if (!best) {
    headers.allow = [...new Set(matches.map(({ value }) => value.endpoint.method))].join(", ");
    throw apiErrors.MethodNotAllowed({ allow: headers.allow });
  }
  const wanted = requestedVersion(request.versions, options);
  const chosen = candidates.find(({ value }) => !value.version || value.version.text === wanted);
  if (!chosen) {
    const offered = sortApiVersions(candidates.flatMap(({ value }) => value.version ?? [])).join(", ");
    throw apiErrors.UnsupportedApiVersion({ wanted, offered });
  }
  const { deprecated, sunset } = chosen.value.api;
  if (deprecated) headers.deprecation = `@${Date.parse(deprecated) / 1000}`;
  if (sunset) headers.sunset = new Date(sunset).toUTCString();
  return chosen;
}

function requestedVersion(
  given: readonly string[],
  { defaultVersion, assumeDefaultVersion }: ConfigFile["api"],
): string {
  const texts = given.flatMap((each) => each.split(",")).filter((each) => each.trim());
  if (texts.length === 0 && !assumeDefaultVersion) {
    throw apiErrors.ApiVersionUnspecified();
  }
  const versions = new Set(
    (texts.length > 0 ? texts : [defaultVersion]).map((each) => parseApiVersion(each)?.text),
  );
  const [version] = versions;
  if (!version || versions.has(undefined)) throw apiErrors.InvalidApiVersion();
  if (versions.size > 1)
    throw apiErrors.AmbiguousApiVersion(
      `The request names the versions ${[...versions].join(" and ")}. Give one.`,
    );
  return version;
}

export function noSuchRoute(): PorticoError {
  return commonErrors.NotFound(
    "Nothing answers at this address. Check the path, and that its module is enabled.",
  );
}
