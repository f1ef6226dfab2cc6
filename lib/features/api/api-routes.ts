import {
  type ApiVersion,
  isDay,
  neutralVersion,
  parseApiVersion,
  sortApiVersions,
} from "../../foundation/base/api-version";
import { groupBy } from "../../foundation/base/group-by";
import {
  patternParams,
  patternProblem,
  patternShape,
  RouteTable,
  segmentsOf,
} from "../../foundation/base/route-pattern";
import { checkAccess } from "../../kernel/execution/check-access";
import { type ContributionKind, checkDistinct } from "../../kernel/loader/contribution-kind";
import type { Generation } from "../../kernel/loader/generation";
import type { ModuleInstance } from "../../kernel/loader/module-instance";
import type { Api, Endpoint } from "../../sdk/api";

export interface ApiRoute {
  readonly name: string;
  readonly endpoint: Endpoint;
  readonly api: Api;
  /** Undefined for a version-neutral route. */
  readonly version: ApiVersion | undefined;
  /** The first segment of the path. Versions are reported per resource. */
  readonly resource: string;
}

export interface ModuleApi {
  readonly routes: readonly ApiRoute[];
  readonly table: RouteTable<ApiRoute>;
  readonly headersByResource: ReadonlyMap<string, Record<string, string>>;
}

const methods = ["GET", "POST", "PUT", "PATCH", "DELETE"];
const indexed = new WeakMap<ModuleInstance, ModuleApi>();

export function apiOf(module: ModuleInstance): ModuleApi {
  const known = indexed.get(module);
  if (known) return known;
  const routes = module.components
    .flatMap(({ apis = [] }) => apis)
    .flatMap((api) =>
      Object.entries(api.endpoints).map(([name, endpoint]) => ({
        name,
        endpoint,
        api,
        version: parseApiVersion(api.version),
        resource: segmentsOf(endpoint.path)[0] ?? "",
      })),
    );
  const byResource = [...groupBy(routes, ({ resource }) => resource)];
  const api = {
    routes,
    table: new RouteTable(routes.map((route) => [route.endpoint.path, route])),
    headersByResource: new Map(
      byResource.map(([resource, ofResource]) => [resource, versionHeaders(ofResource)]),
    ),
  };
  indexed.set(module, api);
  return api;
}

/** For an anonymous endpoint, the first value in its path. That is commonly the tenant. */
export function openPlaceOf({ modules }: Generation, [moduleId = "", ...rest]: string[]): string | undefined {
  const module = modules.get(moduleId);
  const match =
    module &&
    apiOf(module)
      .table.matchAll(rest)
      .find(({ value }) => value.endpoint.permission === "anonymous");
  const [first] = Object.values(match?.params ?? {});
  return first && `${moduleId}/${first.slice(0, 100).toLowerCase()}`;
}

function versionHeaders(routes: readonly ApiRoute[]): Record<string, string> {
  const list = (isDeprecated: boolean): string =>
    sortApiVersions(
      routes.flatMap(({ api, version }) =>
        version && Boolean(api.deprecated) === isDeprecated ? [version] : [],
      ),
    ).join(", ");
  const headers = { "api-supported-versions": list(false), "api-deprecated-versions": list(true) };
  return Object.fromEntries(Object.entries(headers).filter(([, value]) => value));
}

export const apiKind: ContributionKind = {
  check(module) {
    const { routes } = apiOf(module);
    for (const { name, endpoint, api, version } of routes) {
      const subject = `The endpoint "${name}"`;
      const problem = patternProblem(endpoint.path);
      const unread = patternParams(endpoint.path).find((param) => !(param in (endpoint.input?.shape ?? {})));
      const badDay = [api.deprecated, api.sunset].find((day) => day !== undefined && !isDay(day));
      if (!version && api.version !== neutralVersion)
        throw new Error(`"${api.version}" is not an API version. Write it like 1.0.`);
      if (badDay !== undefined)
        throw new Error(`API ${api.version} has the date "${badDay}". Write it like 2027-01-31.`);
      if (!/^[a-z]\w*$/i.test(name))
        throw new Error(`${subject} needs a name that code can call, such as listOrders.`);
      if (!methods.includes(endpoint.method))
        throw new Error(`${subject} needs one of the methods ${methods.join(", ")}.`);
      if (problem) throw new Error(`${subject} has a malformed path: ${problem}.`);
      if (!endpoint.input?.shape || !endpoint.output)
        throw new Error(`${subject} needs a z.object() as input, and an output.`);
      if (unread) throw new Error(`${subject} has [${unread}] in its path, but not in its input.`);
      checkAccess(module, subject, endpoint);
    }
    // A neutral route is in every version, so it must differ from all the others.
    for (const text of new Set(routes.map(({ version }) => version?.text))) {
      const visible = routes.filter(({ version }) => !version || version.text === text);
      checkDistinct(
        "route",
        visible.map(({ endpoint }) => `${endpoint.method} ${patternShape(endpoint.path)}`),
      );
      checkDistinct(
        "endpoint",
        visible.map(({ name }) => name),
      );
    }
  },
};
