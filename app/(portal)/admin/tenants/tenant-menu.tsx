import type { ReactNode } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import type { TenantView } from "@/lib/features/tenancy";
import type { PortalScope } from "@/lib/host/portal/portal";
import { type MenuItem, RowMenu, Status, TextArea, TextField } from "@/lib/ui";

export function TenantStatus({ tenant: { isSuspended, isMoving } }: { tenant: TenantView }): ReactNode {
  if (isMoving) return <Status tone="busy">Moving</Status>;
  return isSuspended ? <Status tone="warning">Suspended</Status> : <Status tone="success">Active</Status>;
}

export function TenantMenu({ tenant, scope }: { tenant: TenantView; scope: PortalScope }): ReactNode {
  const values = { tenant: tenant.id };
  return (
    <RowMenu
      label={`Actions for ${tenant.name}`}
      text="Actions"
      items={[
        scope.can("impersonateTenants") && {
          label: "Open as this tenant",
          action: portalAction("visitTenant"),
          values,
          redirectTo: "/",
        },
        { label: "Plan", href: `/admin/tenants/${tenant.id}/plan` },
        { label: "Modules", href: `/admin/tenants/${tenant.id}/modules` },
        scope.can("manageConnections") && {
          label: "Database connection strings",
          href: `/admin/tenants/${tenant.id}/connections`,
        },
        scope.can("manageConnections") && {
          label: "Apply database migrations",
          action: portalAction("applyMigrations"),
          values,
          redirectTo: `/admin/databases?${new URLSearchParams({ q: tenant.name })}`,
        },
        ...(scope.can("manageTenants") ? managingItems(tenant) : []),
      ]}
    />
  );
}

function managingItems({ id, name, domains, isSuspended }: TenantView): MenuItem[] {
  const values = { tenant: id };
  const action = portalAction("updateTenant");
  const suspend = {
    title: `Suspend ${name}?`,
    description: "Its users and tokens are refused from their next request. Its data is kept.",
    submit: "Suspend",
    success: `${name} is suspended.`,
    action,
    values: { ...values, isSuspended: true },
  };
  return [
    {
      label: "Rename",
      dialog: {
        title: `Rename ${name}`,
        description: "Its users sign in with the new name, and its subdomain follows.",
        submit: "Rename",
        success: "Tenant renamed.",
        action,
        values,
        fields: <TextField name="name" label="Name" defaultValue={name} />,
      },
    },
    {
      label: "Domains",
      dialog: {
        title: `Domains of ${name}`,
        description:
          "Each chooses this tenant at sign-in, and its links use the first. Point them at this portal beforehand.",
        submit: "Save domains",
        success: "Domains saved.",
        action: portalAction("setTenantDomains"),
        values,
        fields: (
          <TextArea
            name="domains"
            label="Domains"
            hint="One a line."
            placeholder="admin.example.com"
            defaultValue={domains.join("\n")}
            spellCheck={false}
          />
        ),
      },
    },
    isSuspended
      ? { label: "Resume", action, values: { ...values, isSuspended: false }, success: `${name} is active.` }
      : { label: "Suspend", dialog: suspend },
    {
      label: "Delete",
      dialog: {
        title: `Delete ${name}?`,
        description:
          "Its users, and its rows in your databases, are deleted for good. A database of its own is left as it is.",
        submit: "Delete tenant",
        success: "Tenant deleted.",
        isDangerous: true,
        confirmation: name,
        action: portalAction("deleteTenant"),
        values,
        redirectTo: "/admin/tenants",
      },
    },
  ];
}
