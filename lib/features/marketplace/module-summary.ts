import { z } from "zod";
import { moduleStates } from "../../foundation/data/tables/modules";
import { findUpdate, type Inventory } from "./plan-operation";

export const moduleSummarySchema = z.object({
  id: z.string(),
  name: z.string(),
  description: z.string().optional(),
  publisher: z.string().optional(),
  icon: z.string().optional(),
  version: z.string().describe("The installed version, or else the newest on offer."),
  state: z.enum(moduleStates).nullable().describe("Null for a module that is not installed."),
  reason: z.string().nullable(),
  isEnabled: z.boolean(),
  isSystem: z.boolean(),
  waitingFor: z.array(z.string()),
  dependencies: z.record(z.string(), z.string()),
  requires: z.array(z.string()),
  update: z.string().nullable().describe("A newer version on offer."),
  previousVersion: z.string().nullable(),
});

export type ModuleSummary = z.output<typeof moduleSummarySchema>;

/** One entry for each module that is installed or on offer, by name with system modules last. */
export function summariseModules({ installed, releases }: Inventory): ModuleSummary[] {
  const summaries = new Map<string, ModuleSummary>();
  for (const row of installed) {
    const update = findUpdate(row, releases)?.version ?? null;
    summaries.set(row.id, moduleSummarySchema.parse({ ...row.manifest, ...row, update }));
  }
  const notInstalled = {
    state: null,
    reason: null,
    isEnabled: false,
    isSystem: false,
    update: null,
    previousVersion: null,
  };
  for (const { manifest } of releases) {
    if (summaries.has(manifest.id)) continue;
    summaries.set(
      manifest.id,
      moduleSummarySchema.parse({ ...manifest, ...notInstalled, waitingFor: [], requires: [] }),
    );
  }
  return [...summaries.values()].sort(
    (a, b) => Number(a.isSystem) - Number(b.isSystem) || a.name.localeCompare(b.name),
  );
}
