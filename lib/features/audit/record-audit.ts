import type { HostDb } from "../../foundation/data/host-database";
import { auditEntries } from "../../foundation/data/tables/audit";

export type NewAuditEntry = typeof auditEntries.$inferInsert;

/** Replaces NULs and lone surrogates, which PostgreSQL rejects, so that bad input cannot prevent an audit entry. */
export function storable<T>(value: T): T {
  const clean = (text: string): string => text.replace(/[\0\p{Surrogate}]/gu, "\uFFFD");
  return JSON.parse(
    JSON.stringify(value, (_, each) =>
      typeof each === "string" ? clean(each) : typeof each === "bigint" ? String(each) : each,
    ),
  );
}

/** For an entry that belongs to no module's transaction. */
export async function recordAudit(db: HostDb, entry: Omit<NewAuditEntry, "at">): Promise<void> {
  await db.insert(auditEntries).values(storable(entry));
}
