"use client";

import * as reactQuery from "@tanstack/react-query";
import Link from "next/link";
import * as navigation from "next/navigation";
import * as react from "react";
import * as jsx from "react/jsx-runtime";
import * as reactDom from "react-dom";
import { bridgeImport, createScopedJsx, type JsxRuntime } from "@/lib/foundation/bridge/bundle-protocol";
import { web } from "@/lib/host/server/slot";
import * as ui from "@/lib/ui";
import { dispatch } from "./dispatch";

type Islands = Record<string, react.ComponentType<object>>;

function ModuleLink(props: react.ComponentProps<typeof Link>): react.ReactNode {
  return <Link prefetch={false} {...props} />;
}

function externalsFor(url: string): Record<string, unknown> {
  const moduleId = url.split("/")[2] ?? "";
  return {
    react,
    "react/jsx-runtime": createScopedJsx(jsx as JsxRuntime, moduleId),
    "react-dom": reactDom,
    "next/link": Object.assign(ModuleLink, { default: ModuleLink, __esModule: true }),
    "next/navigation": navigation,
    "@tanstack/react-query": reactQuery,
    "portico-portal/ui": ui,
    [bridgeImport]: { action: (name: string) => dispatch.bind(null, moduleId, name) },
  };
}

const loaded = new Map<string, Promise<Islands>>();

async function load(url: string): Promise<Islands> {
  const { default: factory } = await import(/* turbopackIgnore: true */ /* webpackIgnore: true */ url);
  const module = { exports: { islands: {} } };
  const externals = externalsFor(url);
  factory(module, module.exports, (name: string) => externals[name]);
  return module.exports.islands;
}

/** Renders one of a module's client components, on the server and then in the browser. */
export function Island({ url, name, props }: { url: string; name: string; props: object }): react.ReactNode {
  let islands: Islands;
  if (typeof window === "undefined") {
    islands = web().evaluateClient(url, externalsFor(url)).islands as Islands;
    reactDom.preloadModule(url, { as: "script" });
  } else {
    if (!loaded.has(url)) loaded.set(url, load(url));
    islands = react.use(loaded.get(url) as Promise<Islands>);
  }
  return react.createElement(islands[name] as Islands[string], props);
}
