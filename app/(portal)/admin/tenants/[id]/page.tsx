import type { Metadata } from "next";
import type { ReactNode } from "react";
import { type RouteProps, read, requireAccess, searchParamsOf } from "@/app/_bridge/request";
import { Card, Facts, TextLink, Time } from "@/lib/ui";
import { HeldBackCard } from "../../../_usage/held-back-card";
import { LimitsCard } from "../../../_usage/limits-card";
import { periodOf, TrafficCard } from "../../../_usage/traffic-card";
import { DataLocation } from "./data-location";
import { TenantHeader } from "./tenant-header";

export const metadata: Metadata = { title: "Tenant" };

export default async function TenantPage(props: RouteProps<{ id: string }>): Promise<ReactNode> {
  const scope = await requireAccess("viewTenants");
  const period = periodOf(await searchParamsOf(props));
  const tenant = await read("getTenant", { tenant: (await props.params).id });
  const [{ plan, entitlements }, usage] = await Promise.all([
    read("getTenantPlan", { tenant: tenant.id }),
    read("getTenantUsage", { tenant: tenant.id, period }),
  ]);
  const overrides = entitlements.filter(({ isOverridden }) => isOverridden).length;
  const facts = {
    Plan: (
      <>
        <TextLink href={`/admin/tenants/${tenant.id}/plan`}>{plan?.name ?? "No plan"}</TextLink>
        {overrides > 0 && (
          <span className="text-muted">
            , with {overrides === 1 ? "an override" : `${overrides} overrides`}
          </span>
        )}
      </>
    ),
    Users: entitlements.find(({ key }) => key === "identity.users")?.used?.toLocaleString("en"),
    Modules:
      tenant.modules
        .filter(({ isEnabled, needs }) => isEnabled && needs.length === 0)
        .map(({ name }) => name)
        .join(", ") || "None",
    Data: <DataLocation tenant={tenant} scope={scope} />,
    Domains: tenant.domains.join(", ") || undefined,
    Created: <Time value={tenant.createdAt} />,
  };
  return (
    <>
      <TenantHeader tenant={tenant} scope={scope} tab="overview" />
      <div className="grid gap-4 lg:grid-cols-2">
        <Card title="About">
          <Facts facts={facts} />
        </Card>
        <LimitsCard entitlements={entitlements} />
      </div>
      <TrafficCard usage={usage} period={period} />
      <HeldBackCard rows={usage.heldBack} />
    </>
  );
}
