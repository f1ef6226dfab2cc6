import type { Metadata } from "next";
import type { ReactNode } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { type RouteProps, read, requireAccess } from "@/app/_bridge/visit";
import type { OutputOf } from "@/lib/portal/portal-endpoints";
import { manageTenants, viewTenants } from "@/lib/tenancy/permissions";
import { ActionButton, DataTable, Status } from "@/lib/ui";
import { TenantHeader } from "./tenant-header";

export const metadata: Metadata = { title: "Tenant" };

export default async function TenantPage({ params }: RouteProps<{ id: string }>): Promise<ReactNode> {
  const visit = await requireAccess(viewTenants);
  const tenant = await read("getTenant", { tenant: (await params).id });
  return (
    <>
      <TenantHeader tenant={tenant} visit={visit} tab="modules" />
      <DataTable
        label="Modules"
        rows={tenant.modules}
        empty="No module is installed yet."
        columns={[
          { header: "Module", cell: ({ name }) => <span className="font-medium">{name}</span> },
          { header: "For this tenant", cell: (module) => <ModuleState module={module} /> },
        ]}
        actions={({ id, name, isEnabled }) =>
          visit.can(manageTenants) && (
            <ActionButton
              action={portalAction("switchTenantModule")}
              values={{ tenant: tenant.id, moduleId: id, isEnabled: !isEnabled }}
              success={
                isEnabled
                  ? `${name} is off for ${tenant.name}. Its data is kept.`
                  : `${name} is on for ${tenant.name}.`
              }
            >
              Switch {isEnabled ? "off" : "on"}
              <span className="sr-only">{name}</span>
            </ActionButton>
          )
        }
      />
    </>
  );
}

function ModuleState({
  module: { isEnabled, isRunning, needs },
}: {
  module: OutputOf<"getTenant">["modules"][number];
}): ReactNode {
  if (!isEnabled) return <Status tone="neutral">Off</Status>;
  if (needs.length > 0) return <Status tone="warning">Waits for {needs.join(", ")}</Status>;
  return isRunning ? (
    <Status tone="success">On</Status>
  ) : (
    <Status tone="warning">Not running for anyone</Status>
  );
}
