import type { ReactNode } from "react";
import type { ModuleSummary, Operation } from "@/lib/features/marketplace";
import { Status, type Tone } from "@/lib/ui";

export function statusOf({ state, isEnabled, waitingFor }: ModuleSummary): { tone: Tone; label: string } {
  if (!state) return { tone: "neutral", label: "Not installed" };
  if (state !== "Ready") return { tone: "danger", label: state === "MissingFiles" ? "Missing files" : state };
  if (!isEnabled) return { tone: "neutral", label: "Disabled" };
  return waitingFor.length > 0
    ? { tone: "warning", label: "Waiting" }
    : { tone: "success", label: "Running" };
}

export function ModuleStatus({ module }: { module: ModuleSummary }): ReactNode {
  const { tone, label } = statusOf(module);
  return <Status tone={tone}>{label}</Status>;
}

export const moduleFilters = {
  installed: { label: "Installed", matches: ({ state }) => state !== null },
  available: { label: "Not installed", matches: ({ state }) => state === null },
  running: { label: "Running", matches: (module) => statusOf(module).tone === "success" },
  disabled: { label: "Disabled", matches: ({ state, isEnabled }) => state === "Ready" && !isEnabled },
  problems: {
    label: "Need attention",
    matches: (module) => ["danger", "warning"].includes(statusOf(module).tone),
  },
  updates: { label: "Updates", matches: ({ update }) => update !== null },
} satisfies Record<string, { label: string; matches(module: ModuleSummary): boolean }>;

export const operationLabels: Record<Operation["kind"], string> = {
  install: "Install",
  update: "Update",
  rollback: "Roll back",
  enable: "Enable",
  disable: "Disable",
  repair: "Repair",
  uninstall: "Uninstall",
  purge: "Purge",
};

export function operationTitle(
  { kind, fromVersion, toVersion }: Pick<Operation, "kind" | "fromVersion" | "toVersion">,
  name: string,
): string {
  if (fromVersion && toVersion && fromVersion !== toVersion)
    return `${kind === "rollback" ? "Roll back" : "Update"} ${name} to ${toVersion}`;
  return [operationLabels[kind], name, kind === "install" && toVersion].filter(Boolean).join(" ");
}

const operationStatuses = {
  queued: <Status tone="neutral">Queued</Status>,
  running: <Status tone="busy">Running</Status>,
  succeeded: <Status tone="success">Done</Status>,
  failed: <Status tone="danger">Failed</Status>,
};

export function OperationStatus({ status }: Pick<Operation, "status">): ReactNode {
  return operationStatuses[status];
}
