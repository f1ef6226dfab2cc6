import "server-only";
import { headers } from "next/headers";
import { forbidden, notFound, redirect } from "next/navigation";
import { cache } from "react";
import type { InputOf, OperationName, OutputOf } from "@/lib/host/portal/features";
import { web } from "@/lib/host/server/slot";
import type { Visit } from "@/lib/kernel/execution/request-scope";
import type { SearchParams } from "@/lib/sdk/component";
import type { Access } from "@/lib/sdk/permission";
import { PorticoError } from "@/lib/sdk/portico-error";

/** Once per render. The render that follows an action asks again, and so sees what the action changed. */
export const currentVisit: () => Promise<Visit> = cache(async () => {
  const requestHeaders = await headers();
  return web().portal.visit(web().requestOf(requestHeaders), requestHeaders);
});

/** Turns a refusal into the page that Next shows for it. */
export async function orInterrupt<T>(work: (visit: Visit) => T | Promise<T>): Promise<T> {
  const visit = await currentVisit();
  try {
    return await work(visit);
  } catch (error) {
    const kind = PorticoError.is(error) ? error.kind : undefined;
    if (kind === "unauthenticated") redirect(loginPathFor(visit.request.path));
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
export function requireAccess(access: Access): Promise<Visit> {
  return orInterrupt((visit) => {
    visit.authorise(access);
    return visit;
  });
}

export function read<Name extends OperationName>(name: Name, input: InputOf<Name>): Promise<OutputOf<Name>> {
  return orInterrupt((visit) => visit.read(name, input));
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
