import { parseApiVersion, sortApiVersions } from "../../foundation/base/api-version";
import type { RouteParams } from "../../foundation/base/route-pattern";
import type { ConfigFile } from "../../foundation/config/config-file";
import { PorticoError } from "../../sdk/portico-error";
import type { ApiRoute, ModuleApi } from "./api-routes";
import { HttpRefusal } from "./problem";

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
    throw new HttpRefusal(405, "MethodNotAllowed", `This address takes ${headers.allow}.`);
  }
  const wanted = requestedVersion(request.versions, options);
  const chosen = candidates.find(({ value }) => !value.version || value.version.text === wanted);
  if (!chosen) {
    const offered = sortApiVersions(candidates.flatMap(({ value }) => value.version ?? [])).join(", ");
    throw refuse(
      "UnsupportedApiVersion",
      `This operation has no version ${wanted}. Set api-version to one of: ${offered}.`,
    );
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
    throw refuse("ApiVersionUnspecified", "Give a version in the api-version query parameter or header.");
  }
  const versions = new Set(
    (texts.length > 0 ? texts : [defaultVersion]).map((each) => parseApiVersion(each)?.text),
  );
  const [version] = versions;
  if (!version || versions.has(undefined))
    throw refuse("InvalidApiVersion", "api-version is malformed. Write it like 1.0 or 2026-03-01.");
  if (versions.size > 1)
    throw refuse(
      "AmbiguousApiVersion",
      `The request names the versions ${[...versions].join(" and ")}. Give one.`,
    );
  return version;
}

function refuse(code: string, message: string): PorticoError {
  return new PorticoError("invalid", code, message);
}

export function noSuchRoute(): PorticoError {
  return new PorticoError(
    "not-found",
    "NotFound",
    "Nothing answers at this address. Check the path, and that its module is enabled.",
  );
}
