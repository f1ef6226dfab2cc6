import type { Metadata } from "next";
import type { ReactNode } from "react";
import { type RouteProps, read, requireAccess, searchParamsOf } from "@/app/_bridge/request";
import { Card, Facts, PageHeader } from "@/lib/ui";
import { describeValue } from "../../_usage/entitlement-field";
import { HeldBackCard } from "../../_usage/held-back-card";
import { LimitsCard } from "../../_usage/limits-card";
import { periodOf, TrafficCard } from "../../_usage/traffic-card";

export const metadata: Metadata = { title: "Plan and use" };

export default async function OwnPlanPage(props: RouteProps): Promise<ReactNode> {
  await requireAccess("viewOwnPlan");
  const period = periodOf(await searchParamsOf(props));
  const [{ plan, entitlements }, usage] = await Promise.all([
    read("getOwnPlan", {}),
    read("getOwnUsage", { period }),
  ]);
  const modules = entitlements.filter(({ kind }) => kind === "module").map(({ title }) => title);
  const features = entitlements.filter(({ kind }) => kind === "switch" || kind === "choice");
  return (
    <>
      <PageHeader title="Plan and use" description="What your plan includes, and how much of it you use." />
      <div className="grid gap-4 lg:grid-cols-2">
        <Card title={plan?.name ?? "No plan"} className="space-y-3">
          <p className="text-muted wrap-anywhere empty:hidden">
            {plan ? plan.description : "No plan limits what you can use."}
          </p>
          <Facts
            facts={{
              Modules: modules.join(", ") || "None",
              ...Object.fromEntries(features.map(({ title, value }) => [title, describeValue(value)])),
            }}
          />
        </Card>
        <LimitsCard entitlements={entitlements} />
      </div>
      <TrafficCard usage={usage} period={period} />
      {usage.heldBack.length > 0 && <HeldBackCard rows={usage.heldBack} />}
    </>
  );
}
