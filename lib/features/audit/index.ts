import type { RequestScope } from "../../kernel/execution/request-scope";
import { defineFeature } from "../../kernel/feature";
import { currentContext } from "../../sdk/context";
import { hostTenantId } from "../../sdk/database-names";
import { entityHistory } from "../../sdk/history";
import { outboxFeature } from "../outbox";
import { auditEndpoints } from "./audit-endpoints";
import { pruneEntries, readRowHistory, storeEntries } from "./audit-store";
import { createAuditor } from "./auditor";
import { entryOfChange } from "./entity-history";
import { exportFor } from "./export-audit";
import { viewAudit } from "./permissions";
import { type NewAuditEntry, recordAudit } from "./record-audit";
import { RepeatedCalls } from "./repeated-calls";

export type { AuditView } from "./audit-endpoints";
export { describeInput } from "./describe-input";
export { type NewAuditEntry, recordAudit } from "./record-audit";

/** Records who did what, and each change of a tracked row. */
export const auditFeature = defineFeature({
  needs: { outbox: outboxFeature },
  create(kernel, { outbox: { relay } }) {
    const { db, config, executor, modules, watchers, log } = kernel;
    const repeated = new RepeatedCalls();
    const summarise = async (): Promise<void> => {
      for (const entry of repeated.summarise()) await recordAudit(db, entry);
    };
    executor.auditWith(createAuditor(kernel, repeated));
    relay.addSink("audit", (messages) =>
      storeEntries(
        db,
        messages.map(({ id, at, payload }) => ({ ...JSON.parse(payload), messageId: id, at })),
      ),
    );
    relay.addSink("change", (messages) =>
      storeEntries(
        db,
        messages.map((message) => entryOfChange(message, modules.current, log)),
      ),
    );
    return {
      /** For a failure that anyone can cause as often as they like. */
      async recordRefusal(entry: Omit<NewAuditEntry, "at">): Promise<void> {
        if (repeated.admit(entry)) await recordAudit(db, entry);
      },
      exportCsv: (scope: RequestScope, filter: unknown) => exportFor(kernel, scope, filter),
      permissions: { viewAudit },
      menus: [
        {
          id: "audit",
          title: "Audit trail",
          path: "/admin/audit",
          icon: "scroll-text",
          parent: "platform",
          order: 50,
          permission: viewAudit,
        },
      ],
      endpoints: auditEndpoints(db, (tenantId) => relay.flush(tenantId)),
      register: (registry) =>
        registry.addScoped(entityHistory, (services) => async (table, id) => {
          const { tenant } = services.get(currentContext);
          await relay.flush(tenant?.id);
          return readRowHistory(db, tenant?.id ?? hostTenantId, table, id);
        }),
      start() {
        watchers.watch("prune", 3600, () => pruneEntries(db, config.audit.retentionDays));
        watchers.watch("repeated-calls", 60, summarise);
      },
      stop: summarise,
    };
  },
});
