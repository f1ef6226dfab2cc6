import type { Metadata } from "next";
import Link from "next/link";
import type { ReactNode } from "react";
import { type RouteProps, read, requireAccess, searchParamsOf } from "@/app/_bridge/request";
import type { ModuleSummary } from "@/lib/features/marketplace";
import { readListQuery } from "@/lib/sdk/list-query";
import { Alert, Badge, EmptyState, LinkButton, ListToolbar, PageHeader, Pagination } from "@/lib/ui";
import { ModuleIcon } from "./module-icon";
import { ModuleStatus, moduleFilters } from "./module-status";
import { UploadButton } from "./upload-button";

export const metadata: Metadata = { title: "Modules" };

const statusOptions = Object.fromEntries(
  Object.entries(moduleFilters).map(([value, { label }]) => [value, label]),
);

export default async function ModulesPage(props: RouteProps): Promise<ReactNode> {
  const scope = await requireAccess("viewModules");
  const params = await searchParamsOf(props);
  const { search, limit, offset } = readListQuery(params);
  const filter = Object.entries(moduleFilters).find(([value]) => value === params.status)?.[1];
  const { items, registryProblem } = await read("listModules", { search });
  const matches = items.filter(filter?.matches ?? (() => true));
  if (params.sort === "-name") matches.sort((a, b) => b.name.localeCompare(a.name));
  if (params.sort === "publisher")
    matches.sort((a, b) => (a.publisher ?? "").localeCompare(b.publisher ?? ""));
  return (
    <>
      <PageHeader
        title="Modules"
        description="Install, update and switch features while the portal runs."
        actions={
          scope.can("manageModules") && <LinkButton href="/admin/publishers">Trusted publishers</LinkButton>
        }
      />
      {registryProblem && (
        <Alert tone="warning" title="The registry is not answering">
          {registryProblem} Installed, bundled and uploaded modules work as usual.
        </Alert>
      )}
      <ListToolbar
        search="Search modules"
        filters={[
          { name: "status", label: "Status", options: { "": "All modules", ...statusOptions } },
          {
            name: "sort",
            label: "Order",
            options: { "": "Name, A to Z", "-name": "Name, Z to A", publisher: "Publisher" },
          },
        ]}
      >
        {scope.can("manageModules") && <UploadButton />}
      </ListToolbar>
      {matches.length === 0 && (
        <EmptyState title="No matches" description="Try other words, or another filter." />
      )}
      <ul className="grid grid-cols-1 gap-4 empty:hidden lg:grid-cols-2 xl:grid-cols-3">
        {matches.slice(offset, offset + limit).map((module) => (
          <li key={module.id}>
            <ModuleCard module={module} />
          </li>
        ))}
      </ul>
      <Pagination total={matches.length} limit={limit} offset={offset} />
    </>
  );
}

function ModuleCard({ module }: { module: ModuleSummary }): ReactNode {
  return (
    <Link
      href={`/admin/modules/${module.id}`}
      prefetch={false}
      className="flex h-full flex-col gap-3 rounded-lg border bg-surface p-4 hover:border-accent"
    >
      <div className="flex items-center gap-3">
        <ModuleIcon name={module.icon} />
        <div className="min-w-0">
          <h2 className="truncate font-semibold">{module.name}</h2>
          <p className="truncate text-xs text-muted">
            {[module.publisher, module.version].filter(Boolean).join(" · ")}
          </p>
        </div>
      </div>
      <p className="line-clamp-2 flex-1 text-muted wrap-anywhere">
        {module.description || "No description provided."}
      </p>
      <div className="flex flex-wrap items-center gap-2">
        <ModuleStatus module={module} />
        {module.isSystem && <Badge>System</Badge>}
        {module.update && <Badge>Update to {module.update}</Badge>}
      </div>
    </Link>
  );
}
