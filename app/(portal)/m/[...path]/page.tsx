import type { Metadata } from "next";
import type { ReactNode } from "react";
import { renderModule } from "@/app/_bridge/render-module";
import { currentScope, features, orInterrupt, type RouteProps, searchParamsOf } from "@/app/_bridge/request";
import { DeadEnd } from "@/app/_shell/dead-end";
import type { Features } from "@/lib/host/portal/features";
import { fullTextOf, textFor } from "@/lib/sdk/declare-errors";
import { PorticoError } from "@/lib/sdk/portico-error";
import { Alert, AutoRefresh, PageHeader } from "@/lib/ui";

/** The module's id, then its own path. One segment holds both, since Next spends time on each segment of a route. */
type Props = RouteProps<{ path: string[] }>;

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  const [module = "", ...path] = (await params).path;
  const scope = await currentScope();
  try {
    const { page, moduleName } = features().pages.findPage(scope, module, path);
    return { title: page.title ?? moduleName };
  } catch {
    // The page itself deals with the refusal.
    return {};
  }
}

export default async function ModulePage(props: Props): Promise<ReactNode> {
  const [module = "", ...path] = (await props.params).path;
  const searchParams = await searchParamsOf(props);
  return orInterrupt(async (scope) => {
    let found: ReturnType<Features["pages"]["findPage"]> | undefined;
    try {
      found = features().pages.findPage(scope, module, path);
      return await renderModule(found, found.page.component, { params: found.params, searchParams });
    } catch (error) {
      if (!PorticoError.is(error)) throw error;
      if (error.code === "FeatureNotInPlan") {
        scope.request.setStatus(403);
        return <DeadEnd title="Not in your plan" cause="This page needs another plan" hint={error.message} />;
      }
      if (!found || (error.kind !== "unavailable" && error.kind !== "throttled")) throw error;
      const seconds = error.retryAfterSeconds ?? 5;
      scope.request.setStatus(error.kind === "throttled" ? 429 : 503, seconds);
      const text = textFor(scope.principal, error);
      if (text !== fullTextOf(error))
        scope.workFor(module).log.warn("A request failed", { cause: fullTextOf(error) });
      return (
        <>
          <PageHeader title={found.moduleName} />
          <Alert tone="warning">{text}</Alert>
          <AutoRefresh seconds={seconds} />
        </>
      );
    }
  });
}
