import { addTo } from "../../foundation/base/add-to";
import { portalModuleId } from "../../sdk/names";
import type { NewAuditEntry } from "./record-audit";

type Entry = Omit<NewAuditEntry, "at">;

const perCaller = 20;
const perSide = 200;
const maxKinds = 20;

/**
 * Bounds the entries that cost their caller nothing: failures, and anonymous calls. Past the bound they are
 * counted, and one entry for each side says who made how many of which.
 */
export class RepeatedCalls {
  private readonly recorded = new Map<string, number>();
  private readonly skipped = new Map<string, Map<string, number>>();

  /** Whether the entry is to be stored by itself. */
  admit({ tenantId, userId, userName, address, moduleId, action }: Entry): boolean {
    // Strangers must not use up what a side's own users have.
    const side = `${tenantId} ${Boolean(userId)}`;
    const caller = `${side} ${userId ?? address}`;
    if ((this.recorded.get(side) ?? 0) < perSide && (this.recorded.get(caller) ?? 0) < perCaller) {
      for (const key of [side, caller]) addTo(this.recorded, key, 1);
      return true;
    }
    const counts = this.skipped.get(tenantId) ?? new Map<string, number>();
    const kind = `${userName ?? address ?? "Anonymous"}: ${moduleId} ${action}`;
    addTo(counts, counts.has(kind) || counts.size < maxKinds ? kind : "Others", 1);
    this.skipped.set(tenantId, counts);
    return false;
  }

  /** Ends the minute, and returns the entries that stand for what was left out. */
  summarise(): Entry[] {
    const entries = [...this.skipped].map(([tenantId, counts]): Entry => {
      const total = [...counts.values()].reduce((sum, count) => sum + count);
      const error = `${total} more calls in a minute failed or were anonymous. They have no entries of their own.`;
      return {
        kind: "api",
        tenantId,
        moduleId: portalModuleId,
        action: "repeatedCalls",
        error,
        details: Object.fromEntries(counts),
      };
    });
    this.recorded.clear();
    this.skipped.clear();
    return entries;
  }
}
