import type { Metadata } from "next";
import type { ReactNode } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { type RouteProps, read, requireAccess } from "@/app/_bridge/request";
import type { TenantPlanView } from "@/lib/features/plans";
import { Badge, Card, DataTable, DialogButton, RowMenu, TextField, TextLink, Time } from "@/lib/ui";
import { describeValue, EntitlementField } from "../../../../_usage/entitlement-field";
import { PlanSelect } from "../../plan-select";
import { TenantHeader } from "../tenant-header";

export const metadata: Metadata = { title: "Tenant's plan" };

type Entitlement = TenantPlanView["entitlements"][number];

const kindLabels = { module: "Module", switch: "Feature", choice: "Feature", limit: "Limit", share: "Share" };
const kindOrder = Object.keys(kindLabels);

export default async function TenantPlanPage({ params }: RouteProps<{ id: string }>): Promise<ReactNode> {
  const scope = await requireAccess("viewTenants");
  const tenant = await read("getTenant", { tenant: (await params).id });
  const [{ plan, entitlements }, plans] = await Promise.all([
    read("getTenantPlan", { tenant: tenant.id }),
    read("listPlans", {}),
  ]);
  const canManage = scope.can("managePlans");
  const change = canManage && plans.length > 0 && (
    <DialogButton
      label="Change plan"
      title={`Change the plan of ${tenant.name}`}
      description="It applies from the next request. Overrides stay, and nothing is deleted."
      submit="Change plan"
      success="Plan changed."
      action={portalAction("assignPlan")}
      values={{ tenant: tenant.id }}
      fields={<PlanSelect plans={plans} current={plan?.id} />}
    />
  );
  return (
    <>
      <TenantHeader tenant={tenant} scope={scope} tab="plan" />
      <Card title={plan?.name ?? "No plan"} actions={change}>
        <p className="text-muted wrap-anywhere">
          {plan ? plan.description : "It has every module and feature, and no limits."}{" "}
          <TextLink href={plan ? `/admin/plans/${plan.id}` : "/admin/plans"}>
            {plan ? "Open the plan" : "See plans"}
          </TextLink>
        </p>
      </Card>
      <DataTable
        label="What it has"
        rows={entitlements.toSorted((a, b) => kindOrder.indexOf(a.kind) - kindOrder.indexOf(b.kind))}
        keyOf={({ key }) => key}
        columns={[
          { header: "Name", cell: ({ title }) => <span className="font-medium">{title}</span> },
          { header: "Kind", isSecondary: true, cell: ({ kind }) => kindLabels[kind] },
          { header: "Plan", isSecondary: true, cell: ({ planValue }) => describeValue(planValue) },
          { header: "For this tenant", cell: (each) => <CurrentValue entitlement={each} /> },
        ]}
        actions={(each) => canManage && <OverrideMenu tenant={tenant} entitlement={each} />}
      />
    </>
  );
}

function CurrentValue({
  entitlement: { value, isOverridden, endsAt },
}: {
  entitlement: Entitlement;
}): ReactNode {
  return (
    <>
      {describeValue(value)} {isOverridden && <Badge>Override</Badge>}
      {endsAt && (
        <p className="text-xs text-muted">
          Until <Time value={endsAt} />
        </p>
      )}
    </>
  );
}

function OverrideMenu({
  tenant,
  entitlement,
}: {
  tenant: { id: string; name: string };
  entitlement: Entitlement;
}): ReactNode {
  const { key, title, value, planValue, isOverridden, endsAt } = entitlement;
  const values = { tenant: tenant.id, key };
  const dialog = {
    title: `Override for ${tenant.name}`,
    description: `Without it, ${title} is: ${describeValue(planValue)}.`,
    submit: "Save override",
    success: "Override saved.",
    action: portalAction("setOverride"),
    values,
    fields: (
      <>
        <EntitlementField option={entitlement} name="entitlement" value={value} />
        <TextField
          name="endsAt"
          label="Ends on"
          type="date"
          hint="At the start of that day, in UTC. Leave it empty for no end."
          defaultValue={endsAt?.toISOString().slice(0, 10)}
        />
      </>
    ),
  };
  return (
    <RowMenu
      label={`Actions for ${title}`}
      items={[
        { label: isOverridden ? "Change override" : "Override", dialog },
        isOverridden && {
          label: "Remove override",
          action: portalAction("removeOverride"),
          values,
          success: "Override removed.",
        },
      ]}
    />
  );
}
