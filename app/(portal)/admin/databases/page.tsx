import type { Metadata } from "next";
import type { ReactNode } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { type RouteProps, read, requireAccess, searchParamsOf } from "@/app/_bridge/request";
import { RowStatus, readStatus, StatusCounts, statusFilter } from "@/app/_shell/status-list";
import { hostTenantId } from "@/lib/sdk/database-names";
import { readListQuery } from "@/lib/sdk/list-query";
import { ActionButton, AutoRefresh, DataTable, ListToolbar, PageHeader, Pagination, RowMenu } from "@/lib/ui";
import { Leftovers, Repairs } from "./notices";

export const metadata: Metadata = { title: "Databases" };

const statuses = {
  current: { label: "Current", tone: "success" },
  running: { label: "Running", tone: "busy" },
  behind: { label: "Behind", tone: "warning" },
  failed: { label: "Failed", tone: "danger" },
} as const;

export default async function DatabasesPage(props: RouteProps): Promise<ReactNode> {
  const scope = await requireAccess("manageConnections");
  const params = await searchParamsOf(props);
  const query = readListQuery(params);
  const status = readStatus(statuses, params.status);
  const { items, total, counts, repairs, leftovers } = await read("listMigrations", {
    ...query,
    status,
    moduleId: params.module,
  });
  const modules = [...scope.generation.modules.values()].filter(({ database }) => database);
  const action = portalAction("applyMigrations");
  return (
    <>
      <PageHeader
        title="Databases"
        description="Where each tenant keeps each module's data, and whether it is migrated."
      />
      <AutoRefresh
        seconds={counts.behind + counts.running > 0 || leftovers.some(({ error }) => !error) ? 1 : 3}
      />
      <Repairs repairs={repairs} />
      <Leftovers leftovers={leftovers} />
      <StatusCounts statuses={statuses} counts={counts} />
      <ListToolbar
        search="Search tenants and databases"
        filters={[
          statusFilter("status", "Status", statuses),
          {
            name: "module",
            label: "Module",
            options: {
              "": "All modules",
              ...Object.fromEntries(modules.map(({ id, manifest }) => [id, manifest.name])),
            },
          },
        ]}
      >
        {modules.length > 0 && (
          <ActionButton action={action} success="Migrations are queued.">
            Apply all migrations
          </ActionButton>
        )}
      </ListToolbar>
      <DataTable
        label="Databases"
        rows={items}
        keyOf={({ tenantId, moduleId }) => `${tenantId} ${moduleId}`}
        empty={modules.length > 0 ? undefined : "No running module has a database."}
        columns={[
          {
            header: "Tenant",
            sort: "tenant",
            cell: ({ tenant }) => <span className="font-medium">{tenant}</span>,
          },
          {
            header: "Module",
            isSecondary: true,
            sort: "module",
            cell: ({ module, version }) => `${module} ${version}`,
          },
          {
            header: "Database",
            sort: "database",
            isSecondary: true,
            cell: ({ database }) => <code className="text-xs wrap-anywhere">{database}</code>,
          },
          {
            header: "Status",
            sort: "status",
            cell: (row) => <RowStatus status={statuses[row.status]} error={row.error} />,
          },
        ]}
        actions={({ tenantId, tenant, module }) => (
          <RowMenu
            label={`Actions for ${tenant}, ${module}`}
            items={[
              {
                label: "Apply database migrations",
                action,
                values: { tenant: tenantId },
                success: `Migrations are queued for ${tenant}.`,
              },
              tenantId !== hostTenantId && {
                label: "Database connection strings",
                href: `/admin/tenants/${tenantId}/connections`,
              },
            ]}
          />
        )}
      />
      <Pagination total={total} limit={query.limit} offset={query.offset} />
    </>
  );
}
