import type { Metadata } from "next";
import type { ReactNode } from "react";
import { type RouteProps, read, requireAccess, searchParamsOf } from "@/app/_bridge/request";
import { readListQuery } from "@/lib/sdk/list-query";
import { DataTable, ListToolbar, PageHeader, Pagination, TextLink, Time } from "@/lib/ui";
import { NewTenantButton } from "./new-tenant-button";
import { TenantMenu, TenantStatus } from "./tenant-menu";

export const metadata: Metadata = { title: "Tenants" };

export default async function TenantsPage(props: RouteProps): Promise<ReactNode> {
  const scope = await requireAccess("viewTenants");
  const params = await searchParamsOf(props);
  const query = readListQuery(params);
  const plans = (await read("listPlans", {})).map(({ id, name }) => ({ id, name }));
  const planNames = Object.fromEntries(plans.map(({ id, name }) => [id, name]));
  const { items, total } = await read("listTenants", {
    ...query,
    status: params.status,
    planId: params.plan || undefined,
  });
  return (
    <>
      <PageHeader title="Tenants" description="Your customers, each with its own users and data." />
      <ListToolbar
        search="Search tenants"
        filters={[
          {
            name: "status",
            label: "Status",
            options: { "": "All tenants", active: "Active", suspended: "Suspended" },
          },
          ...(plans.length > 0
            ? [{ name: "plan", label: "Plan", options: { "": "Any plan", ...planNames } }]
            : []),
        ]}
      >
        {scope.can("manageTenants") && <NewTenantButton plans={scope.can("managePlans") ? plans : []} />}
      </ListToolbar>
      <DataTable
        label="Tenants"
        rows={items}
        empty={
          query.search || params.status || params.plan
            ? undefined
            : "No tenants yet. Create the first with New tenant."
        }
        columns={[
          {
            header: "Name",
            sort: "name",
            cell: ({ id, name }) => <TextLink href={`/admin/tenants/${id}`}>{name}</TextLink>,
          },
          { header: "Status", cell: (tenant) => <TenantStatus tenant={tenant} /> },
          {
            header: "Plan",
            isSecondary: true,
            cell: ({ planId }) => (planId ? planNames[planId] : <span className="text-muted">None</span>),
          },
          {
            header: "Database",
            isSecondary: true,
            cell: ({ hasOwnDatabase }) => (hasOwnDatabase ? "Its own" : "Shared"),
          },
          {
            header: "Created",
            sort: "createdAt",
            isSecondary: true,
            cell: ({ createdAt }) => <Time value={createdAt} />,
          },
        ]}
        actions={(tenant) => <TenantMenu tenant={tenant} scope={scope} />}
      />
      <Pagination total={total} limit={query.limit} offset={query.offset} />
    </>
  );
}
