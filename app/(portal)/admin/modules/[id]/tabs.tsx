import type { ReactNode } from "react";
import type { ModuleDetail } from "@/lib/features/marketplace";
import { Badge, Card, DataTable, Time } from "@/lib/ui";
import { OperationStatus, operationTitle } from "../module-status";
import { OperationButtons } from "./operation-buttons";
import { trustLabels } from "./trust-labels";

interface TabProps {
  module: ModuleDetail;
  canManage: boolean;
}

function Overview({ module: { readmeHtml, description } }: TabProps): ReactNode {
  return (
    <Card className="p-5">
      {readmeHtml ? (
        // Safe to inject: `renderReadme` has sanitised this HTML.
        <div className="readme" dangerouslySetInnerHTML={{ __html: readmeHtml }} />
      ) : (
        <p className="wrap-anywhere">{description || "No description provided."}</p>
      )}
    </Card>
  );
}

function Versions({ module, canManage }: TabProps): ReactNode {
  const isInstalled = (version: string): boolean => module.state !== null && version === module.version;
  return (
    <DataTable
      label="Versions"
      rows={module.versions}
      keyOf={({ version }) => version}
      empty="This module is part of the portal, and has its version."
      columns={[
        {
          header: "Version",
          cell: ({ version, outcome }) => (
            <span className="flex items-center gap-2">
              {version}
              {isInstalled(version) && <Badge>Installed</Badge>}
              {outcome === "failed" && <Badge>Failed to load</Badge>}
            </span>
          ),
        },
        { header: "Origin", cell: ({ trust }) => trustLabels[trust] },
        { header: "Added", isSecondary: true, cell: ({ createdAt }) => <Time value={createdAt} /> },
      ]}
      actions={({ version }) =>
        canManage &&
        !isInstalled(version) && (
          <OperationButtons
            module={{ id: module.id, name: module.name }}
            main={{ kind: "install", version, allowDowngrade: true }}
            isQuiet
          />
        )
      }
    />
  );
}

function Components({ module: { outline } }: TabProps): ReactNode {
  return (
    <div className="space-y-4">
      <DataTable
        label="Components in load order"
        rows={outline.components.map((component, index) => ({ ...component, position: index + 1 }))}
        empty="Its components show here once it is installed."
        columns={[
          { header: "Load order", cell: ({ position }) => position },
          { header: "Component", cell: ({ id }) => id },
          { header: "Depends on", cell: ({ dependsOn }) => dependsOn.join(", ") || "—" },
        ]}
      />
      <DataTable
        label="Permissions"
        rows={outline.permissions}
        empty="It has no permissions."
        columns={[
          { header: "Permission", cell: ({ title }) => title },
          { header: "Id", cell: ({ id }) => <code className="text-xs">{id}</code> },
        ]}
      />
    </div>
  );
}

function Menus({ module }: TabProps): ReactNode {
  const titleOf = (permission: string): string =>
    module.outline.permissions.find(({ id }) => id === permission)?.title ?? permission;
  return (
    <DataTable
      label="Menus"
      rows={module.menus}
      empty={module.state ? "It adds nothing to the menu." : "Its menus show here once it is installed."}
      columns={[
        { header: "Title", cell: ({ title }) => title },
        {
          header: "Address",
          cell: ({ href }) => (href ? <code className="text-xs">{href}</code> : <Badge>Group</Badge>),
        },
        { header: "Permission", cell: ({ permission }) => (permission ? titleOf(permission) : "—") },
      ]}
    />
  );
}

function History({ module }: TabProps): ReactNode {
  return (
    <DataTable
      label="History"
      rows={module.operations}
      empty={
        module.state && !module.isSystem
          ? "It came with a module that needs it."
          : "Nothing has been done to it yet."
      }
      columns={[
        {
          header: "Operation",
          cell: (operation) => (
            <>
              {operationTitle(operation, module.name)}
              {operation.error && <p className="text-xs text-danger wrap-anywhere">{operation.error}</p>}
            </>
          ),
        },
        { header: "Result", cell: ({ status }) => <OperationStatus status={status} /> },
        { header: "By", isSecondary: true, cell: ({ requestedBy }) => requestedBy },
        { header: "When", isSecondary: true, cell: ({ createdAt }) => <Time value={createdAt} /> },
      ]}
    />
  );
}

export const moduleTabs = [
  { key: "overview", label: "Overview", Content: Overview },
  { key: "versions", label: "Versions", Content: Versions },
  { key: "components", label: "Components", Content: Components },
  { key: "menus", label: "Menus", Content: Menus },
  { key: "history", label: "History", Content: History },
] as const;
