import { and, type SQL, sql } from "drizzle-orm";
import type { HostDb } from "../../foundation/data/host-database";
import { auditEntries } from "../../foundation/data/tables/audit";
import type { Kernel } from "../../kernel/create-kernel";
import { parseInput } from "../../kernel/execution/parse-input";
import type { RequestScope } from "../../kernel/execution/request-scope";
import { portalModuleId } from "../../sdk/names";
import { viewAudit } from "./permissions";
import { type AuditRow, auditFilter, listAudit, whereOf } from "./search-audit";

const batchSize = 2000;

const columns: Record<string, (row: AuditRow) => unknown> = {
  "Time (UTC)": ({ at }) => at.toISOString().slice(0, 19).replace("T", " "),
  Tenant: (row) => row.tenant,
  User: (row) => row.userName,
  "As the tenant": (row) => (row.isVisit ? "yes" : ""),
  Address: (row) => row.address,
  Kind: (row) => row.kind,
  Module: (row) => row.moduleId,
  Action: (row) => row.action,
  Subject: (row) => row.subject,
  Name: (row) => row.label,
  Outcome: (row) => (row.error === null ? "succeeded" : "failed"),
  Error: (row) => row.error,
  Details: (row) => (Object.keys(row.details ?? {}).length > 0 ? JSON.stringify(row.details) : ""),
  Changes: (row) =>
    row.changes
      ?.map((each) => `${each.field}: ${JSON.stringify(each.old)} → ${JSON.stringify(each.new)}`)
      .join("\n"),
  Request: (row) => row.requestId,
};

/** A cell that a spreadsheet would run as a formula gets an apostrophe in front. */
export function csvLine(cells: readonly unknown[]): string {
  const quote = (text: string): string =>
    `"${(/^\s*[=+\-@＝＋－＠]|^[\t\r\n]/.test(text) ? `'${text}` : text).replaceAll('"', '""')}"`;
  return `${cells.map((cell) => quote(String(cell ?? ""))).join(",")}\r\n`;
}

/** Reads a batch each time that the browser is ready for one, so neither memory nor a connection is held. */
export function exportAudit(db: HostDb, where: SQL | undefined): ReadableStream<Uint8Array> {
  const encoder = new TextEncoder();
  let older: SQL | undefined;
  return new ReadableStream({
    // The byte order mark tells Excel that the file is UTF-8.
    start: (controller) => controller.enqueue(encoder.encode(`\uFEFF${csvLine(Object.keys(columns))}`)),
    async pull(controller) {
      const rows = await listAudit(db, and(where, older), { limit: batchSize });
      controller.enqueue(
        encoder.encode(rows.map((row) => csvLine(Object.values(columns).map((cell) => cell(row)))).join("")),
      );
      older = sql`(${auditEntries.at}, ${auditEntries.id}) < ((select at from ${auditEntries} last where last.id = ${rows.at(-1)?.id}), ${rows.at(-1)?.id})`;
      if (rows.length < batchSize) controller.close();
    },
  });
}

/** The entries that match a filter and that the caller may see. The export is itself recorded. */
export function exportFor(
  { db, executor, config }: Kernel,
  scope: RequestScope,
  filter: unknown,
): Promise<ReadableStream<Uint8Array>> {
  const { principal, request } = scope;
  const call = {
    kind: "action",
    principal,
    origin: request,
    moduleId: portalModuleId,
    action: "exportAudit",
  } as const;
  return executor.audited(call, async () => {
    scope.authorise(viewAudit);
    return exportAudit(
      db,
      await whereOf(db, await parseInput(auditFilter, filter, config.api.maxDepth), principal.tenant),
    );
  });
}
