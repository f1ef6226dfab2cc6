import type { Metadata } from "next";
import type { ReactNode } from "react";
import { viewModules } from "@/lib/features/marketplace/permissions";
import { EmptyState, PageHeader } from "@/lib/ui";
import { requireAccess } from "../_bridge/request";
import { ModuleOverview } from "./_dashboard/module-overview";
import { Widgets } from "./_dashboard/widgets";

export const metadata: Metadata = { title: "Dashboard" };

export default async function DashboardPage(): Promise<ReactNode> {
  const visit = await requireAccess("signed-in");
  const widgets = visit.widgets();
  return (
    <>
      <PageHeader title="Dashboard" />
      {visit.can(viewModules) ? (
        <ModuleOverview>
          <Widgets widgets={widgets} />
        </ModuleOverview>
      ) : widgets.length > 0 ? (
        <Widgets widgets={widgets} />
      ) : (
        <EmptyState
          title={`Welcome, ${visit.principal.user?.name}`}
          description="The menu has everything that you may use. Modules add their figures here."
        />
      )}
    </>
  );
}
