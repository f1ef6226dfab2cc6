import type { ReactNode } from "react";
import type { TenantView } from "@/lib/features/tenancy";
import type { PortalScope } from "@/lib/host/portal/portal";
import { PageHeader, Tabs } from "@/lib/ui";
import { TenantMenu, TenantStatus } from "../tenant-menu";

export function TenantHeader({
  tenant,
  scope,
  tab,
}: {
  tenant: TenantView;
  scope: PortalScope;
  tab: "overview" | "plan" | "modules" | "connections";
}): ReactNode {
  const base = `/admin/tenants/${tenant.id}`;
  const connections = {
    label: "Database connection strings",
    href: `${base}/connections`,
    isActive: tab === "connections",
  };
  return (
    <>
      <PageHeader
        title={tenant.name}
        description={<TenantStatus tenant={tenant} />}
        back={{ href: "/admin/tenants", label: "Tenants" }}
        actions={<TenantMenu tenant={tenant} scope={scope} />}
      />
      <Tabs
        tabs={[
          { label: "Overview", href: base, isActive: tab === "overview" },
          { label: "Plan", href: `${base}/plan`, isActive: tab === "plan" },
          { label: "Modules", href: `${base}/modules`, isActive: tab === "modules" },
          ...(scope.can("manageConnections") ? [connections] : []),
        ]}
      />
    </>
  );
}
