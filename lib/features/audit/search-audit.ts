import { and, desc, eq, getTableColumns, gte, isNotNull, isNull, lt, type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import type { HostDb } from "../../foundation/data/host-database";
import { auditEntries, auditWords } from "../../foundation/data/tables/audit";
import { tenants } from "../../foundation/data/tables/tenants";
import { findTenant } from "../../kernel/execution/find-tenant";
import type { Tenant } from "../../sdk/context";
import { hostTenantId } from "../../sdk/database-names";

export const auditFilter = z.object({
  search: z
    .string()
    .max(200)
    .optional()
    .describe("Whole words of the action, module, user, subject, label or address."),
  kind: z.enum(auditEntries.kind.enumValues).optional(),
  outcome: z.enum(["succeeded", "failed"]).optional(),
  tenant: z
    .string()
    .optional()
    .describe("For the host: a tenant's id or name, or the nil id for the host's own entries."),
  from: z.iso.date().optional(),
  to: z.iso.date().optional(),
  timeZone: z
    .string()
    .max(60)
    .default("UTC")
    .refine(isTimeZone, "This is not a time zone.")
    .describe("In which from and to are days."),
});

function isTimeZone(timeZone: string): boolean {
  try {
    return Boolean(new Intl.DateTimeFormat("en", { timeZone }));
  } catch {
    return false;
  }
}

export type AuditRow = typeof auditEntries.$inferSelect & { tenant: string };

/** A tenant's reader gets that tenant's entries, whatever the filter says. */
export async function whereOf(
  db: HostDb,
  filter: z.output<typeof auditFilter>,
  reader: Tenant | null,
): Promise<SQL | undefined> {
  const { search, kind, outcome, from, to, timeZone } = filter;
  const asked =
    !filter.tenant || filter.tenant === hostTenantId
      ? filter.tenant
      : ((await findTenant(db, filter.tenant))?.id ?? null);
  const tenantId = reader?.id ?? asked;
  const startOf = (day: string, daysLater: number): SQL =>
    sql`(${day}::date + ${daysLater}::int)::timestamp at time zone ${timeZone}`;
  return and(
    tenantId === null ? sql`false` : tenantId ? eq(auditEntries.tenantId, tenantId) : undefined,
    search?.trim()
      ? sql`${auditWords} @@ plainto_tsquery('simple', translate(${search}, '.@/:_-', '      '))`
      : undefined,
    // A literal, so that the planner can use the partial indexes.
    kind && sql`${auditEntries.kind} = ${sql.raw(`'${kind}'`)}`,
    outcome && (outcome === "failed" ? isNotNull : isNull)(auditEntries.error),
    from ? gte(auditEntries.at, startOf(from, 0)) : undefined,
    to ? lt(auditEntries.at, startOf(to, 1)) : undefined,
  );
}

export const countCap = 10_000;

/** Counting stops at a cap, which keeps it quick however long the trail is. */
export async function countAudit(db: HostDb, where: SQL | undefined): Promise<number> {
  const [row] = await db.execute<{ count: number }>(
    sql`select count(*)::int from (select from ${auditEntries} where ${where ?? sql`true`} limit ${countCap}) capped`,
  );
  return row?.count ?? 0;
}

/** Newest first. With `isRare`, the matches are found first and then sorted, rather than looked for along the time index. */
export function listAudit(
  db: HostDb,
  where: SQL | undefined,
  { limit = 25, offset = 0, isRare = false },
): Promise<AuditRow[]> {
  const tenant = sql<string>`case when ${auditEntries.tenantId} = ${hostTenantId} then 'Host'
    else coalesce((select name from ${tenants} t where t.id = ${auditEntries}."tenantId"), 'A deleted tenant') end`;
  return db
    .select({ ...getTableColumns(auditEntries), tenant })
    .from(auditEntries)
    .where(where)
    .orderBy(desc(isRare ? sql`${auditEntries.at} + interval '0'` : auditEntries.at), desc(auditEntries.id))
    .limit(limit)
    .offset(offset);
}
