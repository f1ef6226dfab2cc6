import type { Metadata } from "next";
import type { ReactNode } from "react";
import { features } from "@/app/_bridge/request";
import { EmptyState, PageHeader } from "@/lib/ui";
import { requireAccess } from "../_bridge/request";
import { ModuleOverview } from "./_dashboard/module-overview";
import { Widgets } from "./_dashboard/widgets";

export const metadata: Metadata = { title: "Dashboard" };

export default async function DashboardPage(): Promise<ReactNode> {
  const scope = await requireAccess("signed-in");
  const widgets = features().pages.findWidgets(scope);
  return (
    <>
      <PageHeader title="Dashboard" />
      {scope.can("viewModules") ? (
        <ModuleOverview>
          <Widgets widgets={widgets} />
        </ModuleOverview>
      ) : widgets.length > 0 ? (
        <Widgets widgets={widgets} />
      ) : (
        <EmptyState
          title={`Welcome, ${scope.principal.user?.name}`}
          description="The menu has everything that you may use. Modules add their figures here."
        />
      )}
    </>
  );
}
