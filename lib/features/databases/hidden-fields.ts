import { eq } from "drizzle-orm";
import type { HostDb } from "../../foundation/data/host-database";
import type { HistoryTrigger } from "../../foundation/data/migrations/history-triggers";
import { hiddenFields } from "../../foundation/data/tables/fleet";

/** Adds the fields that any other version hid from the history: after a rollback, newer secret columns remain. */
export async function withEverHidden(
  db: HostDb,
  moduleId: string,
  triggers: readonly HistoryTrigger[],
): Promise<HistoryTrigger[]> {
  if (triggers.length === 0) return [];
  const declared = triggers.flatMap((trigger) =>
    hiddenFields.kind.enumValues.flatMap((kind) =>
      trigger[kind].map((path) => ({ moduleId, table: trigger.table, kind, path: [...path] })),
    ),
  );
  if (declared.length > 0) await db.insert(hiddenFields).values(declared).onConflictDoNothing();
  const known = await db.select().from(hiddenFields).where(eq(hiddenFields.moduleId, moduleId));
  return triggers.map(({ table }) => {
    const pathsOf = (kind: string): string[][] =>
      known.filter((row) => row.table === table && row.kind === kind).map(({ path }) => path);
    return { table, exclude: pathsOf("exclude"), mask: pathsOf("mask") };
  });
}
