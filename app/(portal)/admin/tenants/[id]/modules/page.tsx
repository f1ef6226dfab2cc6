import type { Metadata } from "next";
import type { ReactNode } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { type RouteProps, read, requireAccess } from "@/app/_bridge/request";
import type { OutputOf } from "@/lib/host/portal/features";
import { ActionButton, DataTable, DialogButton, Status } from "@/lib/ui";
import { TenantHeader } from "../tenant-header";

export const metadata: Metadata = { title: "Tenant" };

export default async function TenantModulesPage({ params }: RouteProps<{ id: string }>): Promise<ReactNode> {
  const scope = await requireAccess("viewTenants");
  const tenant = await read("getTenant", { tenant: (await params).id });
  return (
    <>
      <TenantHeader tenant={tenant} scope={scope} tab="modules" />
      <DataTable
        label="Modules"
        rows={tenant.modules}
        empty="No module is installed yet."
        columns={[
          { header: "Module", cell: ({ name }) => <span className="font-medium">{name}</span> },
          { header: "For this tenant", cell: (module) => <ModuleState module={module} /> },
        ]}
        actions={(module) => scope.can("manageTenants") && <SwitchButton tenant={tenant} module={module} />}
      />
    </>
  );
}

type Tenant = OutputOf<"getTenant">;
type Module = Tenant["modules"][number];

function SwitchButton({ tenant, module }: { tenant: Tenant; module: Module }): ReactNode {
  const { id, name, isEnabled, dependents } = module;
  const word = isEnabled ? "off" : "on";
  const options = {
    action: portalAction("switchTenantModule"),
    values: { tenant: tenant.id, moduleId: id, isEnabled: !isEnabled },
    success: `${name} is ${word} for ${tenant.name}.`,
  };
  const label = (
    <>
      Switch {word}
      <span className="sr-only">{name}</span>
    </>
  );
  if (!isEnabled) return <ActionButton {...options}>{label}</ActionButton>;
  const alsoLost = new Intl.ListFormat("en-GB").format([name, ...dependents]);
  return (
    <DialogButton
      {...options}
      label={label}
      title={`Switch ${name} off for ${tenant.name}?`}
      description={`Its users lose the pages and API of ${alsoLost} at once. The data is kept.`}
      submit="Switch off"
    />
  );
}

function ModuleState({ module: { isEnabled, isRunning, needs } }: { module: Module }): ReactNode {
  if (!isEnabled) return <Status tone="neutral">Off</Status>;
  if (needs.length > 0) return <Status tone="warning">Waits for {needs.join(", ")}</Status>;
  return isRunning ? (
    <Status tone="success">On</Status>
  ) : (
    <Status tone="warning">Not running for anyone</Status>
  );
}
