import type { Metadata } from "next";
import type { ReactNode } from "react";
import { type RouteProps, read, requireAccess, searchParamsOf } from "@/app/_bridge/request";
import { hostTenantId } from "@/lib/sdk/database-names";
import { readListQuery } from "@/lib/sdk/list-query";
import { Badge, DataTable, type Filter, ListToolbar, PageHeader, Pagination, TextLink, Time } from "@/lib/ui";
import { buttonClasses } from "@/lib/ui/button";
import { filterOf, kindLabels, Outcome, summaryOf, titleOf } from "./describe-entry";

export const metadata: Metadata = { title: "Audit trail" };

const filters: Filter[] = [
  { name: "kind", label: "Kind", options: { "": "Any kind", ...kindLabels } },
  {
    name: "outcome",
    label: "Outcome",
    options: { "": "Any outcome", succeeded: "Succeeded", failed: "Failed" },
  },
  { name: "from", label: "From" },
  { name: "to", label: "To" },
];

export default async function AuditPage(props: RouteProps): Promise<ReactNode> {
  const scope = await requireAccess("viewAudit");
  const params = await searchParamsOf(props);
  const { limit, offset } = readListQuery(params);
  const { items, total, isCapped } = await read("listAudit", { ...(await filterOf(params)), limit, offset });
  const tenants = scope.can("viewTenants") ? (await read("listTenants", { limit: 1000 })).items : [];
  const tenantFilter = {
    name: "tenant",
    label: "Tenant",
    options: {
      "": "Any tenant",
      [hostTenantId]: "Host",
      ...Object.fromEntries(tenants.map(({ id, name }) => [id, name])),
    },
  };
  const exportButton = (
    <a
      download
      href={`/admin/audit/export?${new URLSearchParams(params as Record<string, string>)}`}
      className={buttonClasses("secondary")}
    >
      Export CSV
    </a>
  );
  return (
    <>
      <PageHeader
        title="Audit trail"
        description="Who did what, from where, and how it ended."
        actions={exportButton}
      />
      <ListToolbar
        search="Search by whole words"
        filters={tenants.length > 0 ? [tenantFilter, ...filters] : filters}
      />
      <DataTable
        label="Audit trail"
        rows={items}
        columns={[
          {
            header: "What",
            cell: (entry) => (
              <>
                <TextLink href={`/admin/audit/${entry.id}`}>{titleOf(entry)}</TextLink>
                <p className="max-w-xs truncate text-xs text-muted max-sm:max-w-40">{summaryOf(entry)}</p>
              </>
            ),
          },
          {
            header: "Who",
            isSecondary: true,
            cell: ({ userName, isVisit, kind }) => (
              <>
                {userName ?? (kind === "change" ? "Automatic" : "Unknown")}{" "}
                {isVisit && <Badge>From the host</Badge>}
              </>
            ),
          },
          ...(scope.principal.tenant
            ? []
            : [{ header: "Tenant", isSecondary: true, cell: ({ tenant }: { tenant: string }) => tenant }]),
          { header: "Outcome", cell: ({ error }) => <Outcome error={error} /> },
          { header: "When", isSecondary: true, cell: ({ at }) => <Time value={at} /> },
        ]}
      />
      <Pagination total={total} limit={limit} offset={offset} isCapped={isCapped} />
    </>
  );
}
