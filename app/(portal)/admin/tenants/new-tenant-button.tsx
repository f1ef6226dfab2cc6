"use client";

import type { ReactNode } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { Alert, CopyField, DialogButton, TextField } from "@/lib/ui";
import { type PlanChoice, PlanSelect } from "./plan-select";

export function NewTenantButton({ plans }: { plans: readonly PlanChoice[] }): ReactNode {
  return (
    <DialogButton
      label="New tenant"
      variant="primary"
      title="New tenant"
      description="It starts in the shared database."
      submit="Create tenant"
      success="Tenant created."
      action={portalAction("createTenant")}
      fields={
        <>
          <TextField name="name" label="Name" hint="Its users type this when they sign in." />
          {plans.length > 0 && <PlanSelect plans={plans} />}
          <TextField
            name="adminEmail"
            label="Administrator's email"
            type="email"
            placeholder="admin@example.com"
          />
          <TextField
            name="adminPassword"
            label="Administrator's password"
            type="password"
            autoComplete="new-password"
            hint="Leave it empty to have one generated."
          />
        </>
      }
      renderResult={({ name, adminEmail, adminPassword }) =>
        adminPassword && (
          <>
            <Alert tone="warning">
              {adminEmail} signs in to {name} with this password. Copy it now: it is not shown again.
            </Alert>
            <CopyField label="Password" value={adminPassword} />
          </>
        )
      }
    />
  );
}
