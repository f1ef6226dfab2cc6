import type { Features, PortalPermission } from "@/lib/host/portal/features";
import type { PortalScope } from "@/lib/host/portal/portal";
import "server-only";
import { headers } from "next/headers";
import { forbidden, notFound, redirect } from "next/navigation";
import { cache } from "react";
import type { InputOf, OperationName, OutputOf } from "@/lib/host/portal/features";
import { web } from "@/lib/host/server/slot";
import type { SearchParams } from "@/lib/sdk/component";
import type { Access } from "@/lib/sdk/permission";
import { PorticoError } from "@/lib/sdk/portico-error";

/** Once per render. The render that follows an action asks again, and so sees what the action changed. */
export const currentScope: () => Promise<PortalScope> = cache(async () => {
  const requestHeaders = await headers();
  return web().portal.openScope(web().requestOf(requestHeaders), requestHeaders);
});

/** What features offer their own screens, beside their endpoints. */
export function features(): Features {
  return web().portal.features;
}

/** Turns a refusal into the page that Next shows for it. */
export async function orInterrupt<T>(work: (scope: PortalScope) => T | Promise<T>): Promise<T> {
  const scope = await currentScope();
  try {
    return await work(scope);
  } catch (error) {
    const kind = PorticoError.is(error) ? error.kind : undefined;
    if (kind === "unauthenticated") redirect(loginPathFor(scope.request.path));
    if (kind === "forbidden") forbidden();
    if (kind === "not-found" || kind === "invalid") notFound();
    throw error;
  }
}

function loginPathFor(path: string): string {
  const next = path.replace(/[?&]_rsc(=[^&]*)?$/, "");
  return next === "/" ? "/login" : `/login?${new URLSearchParams({ next })}`;
}

/** Every page starts with this. */
export function requireAccess(access: Access | PortalPermission): Promise<PortalScope> {
  return orInterrupt((scope) => {
    scope.authorise(access);
    return scope;
  });
}

export function read<Name extends OperationName>(name: Name, input: InputOf<Name>): Promise<OutputOf<Name>> {
  return orInterrupt((scope) => web().portal.operations.read(scope, name, input));
}

export interface RouteProps<Params = object> {
  params: Promise<Params>;
  searchParams: Promise<Record<string, string | string[] | undefined>>;
}

/** One value for each name, without the NULs that PostgreSQL refuses. */
export async function searchParamsOf({
  searchParams,
}: Pick<RouteProps, "searchParams">): Promise<SearchParams> {
  const entries = Object.entries(await searchParams);
  return Object.fromEntries(entries.map(([name, value]) => [name, [value].flat()[0]?.replaceAll("\0", "")]));
}
