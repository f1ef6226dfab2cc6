import type { ReactNode } from "react";
import { manageConnections } from "@/lib/features/tenancy/permissions";
import type { TenantView } from "@/lib/features/tenancy/tenants";
import type { Visit } from "@/lib/kernel/execution/request-scope";
import { PageHeader, Tabs } from "@/lib/ui";
import { TenantMenu, TenantStatus } from "../tenant-menu";

export function TenantHeader({
  tenant,
  visit,
  tab,
}: {
  tenant: TenantView;
  visit: Visit;
  tab: "modules" | "connections";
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
        actions={<TenantMenu tenant={tenant} visit={visit} />}
      />
      <Tabs
        tabs={[
          { label: "Modules", href: base, isActive: tab === "modules" },
          ...(visit.can(manageConnections) ? [connections] : []),
        ]}
      />
    </>
  );
}
