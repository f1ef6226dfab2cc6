import * as drizzle from "drizzle-orm";
import * as pgCore from "drizzle-orm/pg-core";
import * as zod from "zod";
import { bridgeImport, createScopedJsx, type JsxRuntime } from "../../foundation/bridge/bundle-protocol";
import * as sdk from "../../sdk";
import type { ExternalsFor } from "./module-instance";

type Component = (props: object) => unknown;
type Callable = (...args: unknown[]) => unknown;

/** The packages of Next's server-component layer, which `instrumentation.ts` can see. */
export interface Framework {
  readonly react: object;
  readonly jsx: JsxRuntime;
  readonly headers: object;
  readonly navigation: object;
  readonly cache: object;
}

/** What belongs to a route's bundle. The routes that render modules put these in place. */
export interface RouteParts {
  readonly ui: Readonly<Record<string, unknown>>;
  readonly Link: unknown;
  readonly Island: unknown;
  readonly dispatch: Callable;
}

/** What server bundles may import. Route parts are stand-ins that look the real thing up on use. */
export function createExternals(
  framework: Framework,
  routeParts: () => RouteParts | undefined,
): ExternalsFor {
  const parts = (): RouteParts => {
    const found = routeParts();
    if (!found) throw new Error("Components and actions can be used only while a page is rendered.");
    return found;
  };
  const standIn =
    (find: () => unknown): Component =>
    (props) =>
      framework.jsx.jsx(find(), props);
  const Link = standIn(() => parts().Link);
  const shared = {
    react: framework.react,
    "next/headers": framework.headers,
    "next/navigation": framework.navigation,
    "next/cache": framework.cache,
    "next/link": Object.assign(Link, { default: Link, __esModule: true }),
    "drizzle-orm": drizzle,
    "drizzle-orm/pg-core": pgCore,
    zod,
    "server-only": {},
    "portico-portal/sdk": sdk,
    // esbuild copies a namespace import's own properties, and keeps its prototype.
    "portico-portal/ui": Object.create(
      new Proxy(
        {},
        {
          get: (_, name: string) =>
            /^[A-Z]/.test(String(name)) ? standIn(() => parts().ui[name]) : undefined,
        },
      ),
    ),
  };
  return (moduleId, url) => ({
    ...shared,
    "react/jsx-runtime": createScopedJsx(framework.jsx, moduleId),
    [bridgeImport]: {
      island:
        (name: string): Component =>
        (props) =>
          framework.jsx.jsx(parts().Island, { url, name, props }),
      action: (name: string): Callable => lateBound(() => parts().dispatch.bind(null, moduleId, name)),
    },
  });
}

/** React finds a server action by its properties, so those are forwarded as well as calls. */
function lateBound(bind: () => Callable): Callable {
  let bound: Callable | undefined;
  const real = (): Callable => {
    bound ??= bind();
    return bound;
  };
  return new Proxy(() => {}, {
    apply: (_target, _this, args) => real()(...args),
    get: (_target, name) => {
      if (name === "kind") return undefined;
      const value = Reflect.get(real(), name);
      return typeof value === "function" ? value.bind(real()) : value;
    },
  });
}
