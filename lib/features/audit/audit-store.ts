import { and, eq, sql } from "drizzle-orm";
import type { PgTable } from "drizzle-orm/pg-core";
import type { HostDb } from "../../foundation/data/host-database";
import { auditEntries } from "../../foundation/data/tables/audit";
import type { HistoryEntry } from "../../sdk/history";
import { placeOf, qualifiedName } from "./entity-history";
import { type NewAuditEntry, storable } from "./record-audit";
import { listAudit } from "./search-audit";

const columns = sql.raw(
  '"messageId", at, "tenantId", kind, "moduleId", action, subject, label, "userId", "userName", "isVisit", address, "requestId", error, details, changes',
);
const pruneBatch = 5000;

/** One parameter for a whole batch costs far less than one for each value. */
export async function storeEntries(db: HostDb, entries: NewAuditEntry[]): Promise<void> {
  const json = JSON.stringify(
    entries.map((entry) => ({ isVisit: false, ...(entry.kind === "change" ? storable(entry) : entry) })),
  );
  await db.execute(
    sql`insert into ${auditEntries} (${columns}) select ${columns} from json_populate_recordset(null::${auditEntries}, ${json}::json) on conflict do nothing`,
  );
}

export async function pruneEntries(db: HostDb, retentionDays: number): Promise<void> {
  const old = sql`select id from ${auditEntries} where at < now() - make_interval(days => ${retentionDays}) limit ${pruneBatch}`;
  while (
    (await db.execute(sql`delete from ${auditEntries} where id in (${old}) returning 1`)).length ===
    pruneBatch
  );
}

export async function readRowHistory(
  db: HostDb,
  tenantId: string,
  table: PgTable,
  id: string,
): Promise<HistoryEntry[]> {
  const { moduleId, subject } = placeOf(qualifiedName(table), id);
  const where = and(
    sql`kind = 'change'`,
    eq(auditEntries.subject, subject),
    eq(auditEntries.moduleId, moduleId),
    eq(auditEntries.tenantId, tenantId),
  );
  const rows = await listAudit(db, where, { limit: 100, isRare: true });
  return rows.map(({ id, at, action, userName, changes }) => ({
    id,
    at,
    action,
    userName,
    changes: changes ?? [],
  }));
}
