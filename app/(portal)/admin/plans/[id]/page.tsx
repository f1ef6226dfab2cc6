import type { Metadata } from "next";
import type { ReactNode } from "react";
import { type RouteProps, read, requireAccess } from "@/app/_bridge/request";
import { PageHeader } from "@/lib/ui";
import { PlanForm } from "../plan-form";

export const metadata: Metadata = { title: "Plan" };

export default async function PlanPage({ params }: RouteProps<{ id: string }>): Promise<ReactNode> {
  const scope = await requireAccess("viewTenants");
  const plan = await read("getPlan", { plan: (await params).id });
  const { tenantCount: count } = plan;
  const description =
    count === 0
      ? "No tenant is on it."
      : `A change applies at once to its ${count === 1 ? "tenant" : `${count} tenants`}.`;
  return (
    <>
      <PageHeader
        title={plan.name}
        description={description}
        back={{ href: "/admin/plans", label: "Plans" }}
      />
      <PlanForm plan={plan} isReadOnly={!scope.can("managePlans")} />
    </>
  );
}
