import type { Metadata } from "next";
import type { ReactNode } from "react";
import { EmptyState, PageHeader } from "@/lib/ui";
import { features, type RouteProps, requireAccess, searchParamsOf } from "../_bridge/request";
import { ModuleOverview } from "./_dashboard/module-overview";
import { Traffic } from "./_dashboard/traffic";
import { Widgets } from "./_dashboard/widgets";
import { periodOf } from "./_usage/traffic-card";

export const metadata: Metadata = { title: "Dashboard" };

export default async function DashboardPage(props: RouteProps): Promise<ReactNode> {
  const scope = await requireAccess("signed-in");
  const widgets = features().pages.findWidgets(scope);
  const traffic = scope.can("viewTenants") && <Traffic period={periodOf(await searchParamsOf(props))} />;
  const figures = (
    <>
      {traffic}
      <Widgets widgets={widgets} />
    </>
  );
  return (
    <>
      <PageHeader title="Dashboard" />
      {scope.can("viewModules") ? (
        <ModuleOverview>{figures}</ModuleOverview>
      ) : traffic || widgets.length > 0 ? (
        figures
      ) : (
        <EmptyState
          title={`Welcome, ${scope.principal.user?.name}`}
          description="The menu has everything that you may use. Modules add their figures here."
        />
      )}
    </>
  );
}
