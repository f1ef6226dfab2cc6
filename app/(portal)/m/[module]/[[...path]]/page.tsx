import type { Metadata } from "next";
import type { ReactNode } from "react";
import { renderModule } from "@/app/_bridge/render-module";
import { currentVisit, orInterrupt, type RouteProps, searchParamsOf } from "@/app/_bridge/visit";
import { PorticoError } from "@/lib/sdk/portico-error";
import { Alert, AutoRefresh, PageHeader } from "@/lib/ui";

type Props = RouteProps<{ module: string; path?: string[] }>;

export async function generateMetadata({ params }: Props): Promise<Metadata> {
  const [{ module, path = [] }, visit] = await Promise.all([params, currentVisit()]);
  try {
    const { page, moduleName } = visit.findPage(module, path);
    return { title: page.title ?? moduleName };
  } catch {
    // The page itself deals with the refusal.
    return {};
  }
}

export default async function ModulePage(props: Props): Promise<ReactNode> {
  const [{ module, path = [] }, searchParams] = await Promise.all([props.params, searchParamsOf(props)]);
  return orInterrupt(async (visit) => {
    const found = visit.findPage(module, path);
    try {
      return await renderModule(found, found.page.component, { params: found.params, searchParams });
    } catch (error) {
      if (!PorticoError.is(error) || error.kind !== "unavailable") throw error;
      const seconds = error.retryAfterSeconds ?? 5;
      visit.request.setUnavailable(seconds);
      return (
        <>
          <PageHeader title={found.moduleName} />
          <Alert tone="warning">{error.message}</Alert>
          <AutoRefresh seconds={seconds} />
        </>
      );
    }
  });
}
