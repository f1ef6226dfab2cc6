import { and, eq, ne } from "drizzle-orm";
import { z } from "zod";
import type { HostDb } from "../../foundation/data/host-database";
import { auditEntries } from "../../foundation/data/tables/audit";
import { defineEndpoint } from "../../sdk/api";
import { commonErrors } from "../../sdk/common-errors";
import { pageInput, pageOf } from "../../sdk/paging";
import { viewAudit } from "./permissions";
import { auditFilter, countAudit, countCap, listAudit, whereOf } from "./search-audit";

const entrySchema = z.object({
  id: z.int(),
  at: z.date(),
  tenant: z.string(),
  kind: auditFilter.shape.kind.unwrap(),
  moduleId: z.string(),
  action: z.string(),
  subject: z.string().nullable(),
  label: z.string().nullable(),
  userName: z.string().nullable(),
  isVisit: z.boolean(),
  address: z.string().nullable(),
  requestId: z.string().nullable(),
  error: z.string().nullable(),
  details: z.record(z.string(), z.unknown()).nullable(),
  changes: z.array(z.object({ field: z.string(), old: z.unknown(), new: z.unknown() })).nullable(),
});

export type AuditView = z.output<typeof entrySchema>;

/** `flush` brings in what is still on its way from the modules' databases. */
export function auditEndpoints(db: HostDb, flush: (tenantId: string | undefined) => Promise<void>) {
  return {
    listAudit: defineEndpoint({
      method: "GET",
      path: "/audit",
      summary: "Search the audit trail, newest first",
      permission: viewAudit,
      input: pageInput.extend(auditFilter.shape),
      output: pageOf(entrySchema).extend({
        isCapped: z.boolean().describe(`The count stops at ${countCap}.`),
      }),
      async run({ limit, offset, ...filter }, { tenant }) {
        await flush(tenant?.id);
        const where = await whereOf(db, filter, tenant);
        const total = await countAudit(db, where);
        const isCapped = total === countCap;
        return {
          items: total === 0 ? [] : await listAudit(db, where, { limit, offset, isRare: !isCapped }),
          total,
          isCapped,
        };
      },
    }),
    getAuditEntry: defineEndpoint({
      method: "GET",
      path: "/audit/[id]",
      summary: "Read an entry, with the others of its request",
      permission: viewAudit,
      input: z.object({ id: z.int() }),
      output: entrySchema.extend({ related: z.array(entrySchema) }),
      async run({ id }, { tenant }) {
        const visible = tenant ? eq(auditEntries.tenantId, tenant.id) : undefined;
        const [entry] = await listAudit(db, and(visible, eq(auditEntries.id, id)), { isRare: true });
        if (!entry) throw commonErrors.NotFound("There is no such entry. It may have passed its retention.");
        const ofRequest =
          entry.requestId &&
          and(visible, eq(auditEntries.requestId, entry.requestId), ne(auditEntries.id, id));
        return {
          ...entry,
          related: ofRequest ? await listAudit(db, ofRequest, { limit: 50, isRare: true }) : [],
        };
      },
    }),
  };
}
