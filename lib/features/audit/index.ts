import { and, eq, sql } from "drizzle-orm";
import { auditEntries } from "../../foundation/data/tables/audit";
import type { Audited } from "../../kernel/execution/audited";
import type { Core, Feature } from "../../kernel/feature";
import { currentContext } from "../../sdk/context";
import { hostTenantId } from "../../sdk/database-names";
import { entityHistory } from "../../sdk/history";
import type { Sink } from "../outbox/outbox-relay";
import { auditEndpoints } from "./audit-endpoints";
import { createAuditor } from "./auditor";
import { entryOfChange, placeOf, qualifiedName } from "./entity-history";
import type { NewAuditEntry } from "./record-audit";
import { listAudit } from "./search-audit";

export interface AuditFeature extends Feature {
  readonly audited: Audited;
  readonly sinks: Record<"audit" | "change", Sink>;
  readonly endpoints: ReturnType<typeof auditEndpoints>;
}

const columns = sql.raw(
  '"messageId", at, "tenantId", kind, "moduleId", action, subject, label, "userId", "userName", "isVisit", address, "requestId", error, details, changes',
);
const pruneBatch = 5000;

export function createAudit(core: Core, flush: () => Promise<void>): AuditFeature {
  const { db, config, log, watchers } = core;

  // One parameter for a whole batch costs far less than one for each value.
  async function store(entries: NewAuditEntry[]): Promise<void> {
    const json = JSON.stringify(entries.map((entry) => ({ isVisit: false, ...entry })));
    await db.execute(
      sql`insert into ${auditEntries} (${columns}) select ${columns} from json_populate_recordset(null::${auditEntries}, ${json}::json) on conflict do nothing`,
    );
  }

  async function prune(): Promise<void> {
    const old = sql`select id from ${auditEntries} where at < now() - make_interval(days => ${config.audit.retentionDays}) limit ${pruneBatch}`;
    while (
      (await db.execute(sql`delete from ${auditEntries} where id in (${old}) returning 1`)).length ===
      pruneBatch
    );
  }

  return {
    audited: createAuditor(core),
    endpoints: auditEndpoints(db, flush),
    sinks: {
      audit: (messages) =>
        store(messages.map(({ id, at, payload }) => ({ ...JSON.parse(payload), messageId: id, at }))),
      change: (messages) =>
        store(messages.map((message) => entryOfChange(message, core.modules().current, log))),
    },
    register: (registry) =>
      registry.addScoped(entityHistory, (services) => async (table, id) => {
        await flush();
        const { moduleId, subject } = placeOf(qualifiedName(table), id);
        const tenantId = services.get(currentContext).tenant?.id ?? hostTenantId;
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
      }),
    start: () => void watchers.watch("prune", 3600, prune),
  };
}
