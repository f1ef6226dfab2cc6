import type { Metadata } from "next";
import type { ReactNode } from "react";
import { type RouteProps, read, requireAccess, searchParamsOf } from "@/app/_bridge/request";
import { PageHeader } from "@/lib/ui";
import { PlanForm } from "../plan-form";

export const metadata: Metadata = { title: "New plan" };

export default async function NewPlanPage(props: RouteProps): Promise<ReactNode> {
  await requireAccess("managePlans");
  const { from } = await searchParamsOf(props);
  const plan = from ? await read("getPlan", { plan: from }) : undefined;
  return (
    <>
      <PageHeader
        title="New plan"
        description={plan && `It starts as a copy of ${plan.name}.`}
        back={{ href: "/admin/plans", label: "Plans" }}
      />
      <PlanForm plan={plan} isNew />
    </>
  );
}
