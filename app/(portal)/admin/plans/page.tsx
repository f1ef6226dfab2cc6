import type { Metadata } from "next";
import type { ReactNode } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { type RouteProps, read, requireAccess, searchParamsOf } from "@/app/_bridge/request";
import type { PlanOption, PlanView } from "@/lib/features/plans";
import { readListQuery } from "@/lib/sdk/list-query";
import {
  DataTable,
  EmptyState,
  LinkButton,
  ListToolbar,
  PageHeader,
  Pagination,
  RowMenu,
  TextLink,
} from "@/lib/ui";
import { describeValue } from "../../_usage/entitlement-field";

export const metadata: Metadata = { title: "Plans" };

export default async function PlansPage(props: RouteProps): Promise<ReactNode> {
  const canManage = (await requireAccess("viewTenants")).can("managePlans");
  const { search, limit, offset } = readListQuery(await searchParamsOf(props));
  const [all, options] = await Promise.all([read("listPlans", {}), read("listPlanOptions", {})]);
  const plans = all.filter(({ name }) => name.toLowerCase().includes(search.toLowerCase()));
  const create = canManage && (
    <LinkButton variant="primary" href="/admin/plans/new">
      New plan
    </LinkButton>
  );
  return (
    <>
      <PageHeader
        title="Plans"
        description="A plan gives its tenants their modules, features, limits and shares."
      />
      {all.length === 0 ? (
        <EmptyState
          title="No plans yet"
          description="A tenant on no plan has every module and feature, and no limits."
        >
          {create}
        </EmptyState>
      ) : (
        <>
          <ListToolbar search="Search plans">{create}</ListToolbar>
          <DataTable
            label="Plans"
            rows={plans.slice(offset, offset + limit)}
            columns={[
              {
                header: "Name",
                cell: ({ id, name }) => <TextLink href={`/admin/plans/${id}`}>{name}</TextLink>,
              },
              { header: "Modules", isSecondary: true, cell: (plan) => modulesOf(plan, options) },
              { header: "Limits", isSecondary: true, cell: (plan) => limitsOf(plan, options) },
              {
                header: "Tenants",
                align: "right",
                cell: ({ id, tenantCount }) => (
                  <TextLink href={`/admin/tenants?plan=${id}`}>{tenantCount}</TextLink>
                ),
              },
            ]}
            actions={(plan) => canManage && <PlanMenu plan={plan} />}
          />
          <Pagination total={plans.length} limit={limit} offset={offset} />
        </>
      )}
    </>
  );
}

function modulesOf({ hasAllModules, modules }: PlanView, options: PlanOption[]): string {
  if (hasAllModules) return "All";
  return (
    modules.map((id) => options.find(({ moduleId }) => moduleId === id)?.moduleName ?? id).join(", ") ||
    "None"
  );
}

function limitsOf({ entitlements }: PlanView, options: PlanOption[]): string {
  const limits = options.flatMap(({ kind, key, title, default: fallback }) => {
    const value = key in entitlements ? entitlements[key] : fallback;
    return kind === "limit" && typeof value === "number" ? [`${title}: ${describeValue(value)}`] : [];
  });
  return limits.join(" · ") || "None";
}

function PlanMenu({ plan: { id, name } }: { plan: PlanView }): ReactNode {
  const dialog = {
    title: `Delete ${name}?`,
    description: "A plan can be deleted once no tenant is on it.",
    submit: "Delete plan",
    success: "Plan deleted.",
    isDangerous: true,
    action: portalAction("deletePlan"),
    values: { plan: id },
  };
  return (
    <RowMenu
      label={`Actions for ${name}`}
      items={[
        { label: "Edit", href: `/admin/plans/${id}` },
        { label: "Duplicate", href: `/admin/plans/new?from=${id}` },
        { label: "Delete", dialog },
      ]}
    />
  );
}
