import Link from "next/link";
import type { ReactNode } from "react";
import { read } from "@/app/_bridge/request";
import { Card, Stat, Status, TextLink, Time, type Tone } from "@/lib/ui";
import { moduleFilters, OperationStatus, operationTitle } from "../admin/modules/module-status";
import { DependencyGraph } from "./dependency-graph";
import { FirstSteps } from "./first-steps";

const tiles: { filter: keyof typeof moduleFilters; label: string; tone: Tone }[] = [
  { filter: "running", label: "Modules running", tone: "success" },
  { filter: "disabled", label: "Disabled", tone: "neutral" },
  { filter: "problems", label: "Need attention", tone: "danger" },
  { filter: "updates", label: "Updates on offer", tone: "info" },
];

export async function ModuleOverview({ children }: { children: ReactNode }): Promise<ReactNode> {
  const [{ items }, operations, nodes] = await Promise.all([
    read("listModules", { patienceSeconds: 0.3 }),
    read("listOperations", { limit: 6 }),
    read("listNodes", {}),
  ]);
  const installed = items.filter(({ state }) => state);
  const added = installed.filter(({ isSystem }) => !isSystem);
  const nameOf = (id: string): string => items.find((each) => each.id === id)?.name ?? id;
  return (
    <>
      <FirstSteps hasModule={added.length > 0} />
      <div className="grid grid-cols-2 gap-4 lg:grid-cols-4">
        {tiles.map(({ filter, label, tone }) => {
          const count = installed.filter(moduleFilters[filter].matches).length;
          return (
            <Link
              key={filter}
              href={`/admin/modules?status=${filter}`}
              prefetch={false}
              className="rounded-lg border bg-surface p-4 hover:border-edge"
            >
              <Stat label={<Status tone={count > 0 ? tone : "neutral"}>{label}</Status>} value={count} />
            </Link>
          );
        })}
      </div>
      {children}
      <div className="grid gap-4 lg:grid-cols-2">
        <Card title="Recent operations">
          {operations.length === 0 && (
            <p className="text-muted">Installs, updates and other changes to modules will show here.</p>
          )}
          <ul className="divide-y">
            {operations.map((operation) => (
              <li
                key={operation.id}
                className="flex items-center justify-between gap-3 py-2 first:pt-0 last:pb-0"
              >
                <div className="min-w-0">
                  <TextLink href={`/admin/modules/${operation.moduleId}?tab=history`}>
                    {operationTitle(operation, nameOf(operation.moduleId))}
                  </TextLink>
                  <p className="text-xs text-muted">
                    {operation.requestedBy} · <Time value={operation.createdAt} />
                  </p>
                </div>
                <OperationStatus status={operation.status} />
              </li>
            ))}
          </ul>
        </Card>
        <Card title="Dependencies">
          {added.length > 0 ? (
            <DependencyGraph modules={added} />
          ) : (
            <p className="text-muted">The modules that you install, and what each needs, will show here.</p>
          )}
        </Card>
      </div>
      <Card title="Nodes">
        <ul className="space-y-2">
          {nodes.map(({ name, portalVersion, modules }) => (
            <li key={name} className="flex flex-wrap items-center gap-x-4">
              <Status tone="success">{name}</Status>
              <span className="text-muted">
                {[["Portico", portalVersion], ...Object.entries(modules)]
                  .map(([id = "", version]) => `${nameOf(id)} ${version}`)
                  .join(" · ")}
              </span>
            </li>
          ))}
        </ul>
      </Card>
    </>
  );
}
