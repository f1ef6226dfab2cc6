import { cookies } from "next/headers";
import type { ReactNode } from "react";
import type { AuditView } from "@/lib/features/audit";
import type { SearchParams } from "@/lib/sdk/component";
import { sentenceOf } from "@/lib/sdk/sentence-of";
import { Status } from "@/lib/ui";

export const kindLabels: Record<AuditView["kind"], string> = {
  action: "Screen action",
  api: "API write",
  change: "Data change",
  "sign-in": "Sign-in",
  module: "Module operation",
  command: "Command",
};

const tableOf = (subject: string | null): string => subject?.split("/")[0]?.replaceAll("_", " ") ?? "";

export function titleOf({ action, kind, subject, label }: AuditView): string {
  return kind === "change" ? `${action} ${label ?? tableOf(subject)}` : sentenceOf(action);
}

/** The line below the title. An id would tell a reader nothing there. */
export function summaryOf({ kind, subject, changes }: AuditView): string {
  const about = changes
    ? [sentenceOf(tableOf(subject)), changes.map(({ field }) => sentenceOf(field).toLowerCase()).join(", ")]
    : [kindLabels[kind], /^[\da-f-]{36}$/.test(subject ?? "") ? undefined : subject];
  return about.filter(Boolean).join(" · ");
}

export function Outcome({ error }: Pick<AuditView, "error">): ReactNode {
  return error === null ? <Status tone="success">Succeeded</Status> : <Status tone="danger">Failed</Status>;
}

/** The list's URL as the filter of the management API. Days are the reader's own. */
export async function filterOf({
  q,
  kind,
  outcome,
  tenant,
  from,
  to,
}: SearchParams): Promise<Record<string, string>> {
  const day = (text = ""): string | undefined => (/^[12]\d{3}-\d\d-\d\d$/.test(text) ? text : undefined);
  const filter = {
    search: q?.slice(0, 200),
    kind,
    outcome,
    tenant,
    from: day(from),
    to: day(to),
    timeZone: (await cookies()).get("zone")?.value,
  };
  return Object.fromEntries(
    Object.entries(filter).filter((entry): entry is [string, string] => Boolean(entry[1])),
  );
}
