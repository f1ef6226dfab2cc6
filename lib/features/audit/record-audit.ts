import type { HostDb } from "../../foundation/data/host-database";
import { auditEntries } from "../../foundation/data/tables/audit";
import { shorten, shortenText } from "./shorten";

export type NewAuditEntry = typeof auditEntries.$inferInsert;

const maxDetailsLength = 16_000;
const maxChangesLength = 64_000;

/** Bounds an entry's size. It also replaces what PostgreSQL rejects, so that bad input cannot prevent an entry. */
export function storable<Entry extends Partial<NewAuditEntry>>(entry: Entry): Entry {
  const plain: Entry = JSON.parse(
    JSON.stringify(entry, (_, each) => (typeof each === "bigint" ? String(each) : each)),
  );
  const fields = Object.entries(plain).map(([name, value]) => [
    name,
    typeof value === "string"
      ? shortenText(value, 1000)
      : shorten(value, name === "changes" ? maxChangesLength : maxDetailsLength),
  ]);
  // JSON.stringify writes a NUL, and half of a surrogate pair, as an escape.
  const json = JSON.stringify(Object.fromEntries(fields));
  return JSON.parse(
    json.replace(/\\(?:u0000|ud[89a-f]..|.)/g, (escaped) => (escaped.length > 2 ? "\uFFFD" : escaped)),
  );
}

/** For an entry that belongs to no module's transaction. */
export async function recordAudit(db: HostDb, entry: Omit<NewAuditEntry, "at">): Promise<void> {
  await db.insert(auditEntries).values(storable(entry));
}
