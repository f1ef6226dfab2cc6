import type { Metadata } from "next";
import type { ReactNode } from "react";
import { type RouteProps, read, requireAccess } from "@/app/_bridge/request";
import { Alert, Card, ChangeTable, Facts, PageHeader, TextLink, Time } from "@/lib/ui";
import { kindLabels, Outcome, titleOf } from "../describe-entry";

export const metadata: Metadata = { title: "Audit entry" };

export default async function AuditEntryPage({ params }: RouteProps<{ id: string }>): Promise<ReactNode> {
  await requireAccess("viewAudit");
  const entry = await read("getAuditEntry", { id: Number((await params).id) });
  const details = Object.entries(entry.details ?? {}).map(([name, value]) => [
    name,
    typeof value === "string" || value === null ? value : JSON.stringify(value),
  ]);
  return (
    <>
      <PageHeader
        title={titleOf(entry)}
        description={<Outcome error={entry.error} />}
        back={{ href: "/admin/audit", label: "Audit trail" }}
      />
      {entry.error && <Alert tone="danger">{entry.error}</Alert>}
      <div className="grid grid-cols-1 items-start gap-4 lg:grid-cols-[22rem_minmax(0,1fr)]">
        <Card title="Entry">
          <Facts
            facts={{
              When: <Time value={entry.at} />,
              Who: entry.userName && `${entry.userName}${entry.isVisit ? ", from the host" : ""}`,
              Tenant: entry.tenant,
              From: entry.address,
              Kind: kindLabels[entry.kind],
              Module: entry.moduleId,
              Subject: entry.subject,
              Request: entry.requestId,
            }}
          />
        </Card>
        <div className="space-y-4">
          {entry.changes && (
            <Card title="Changes">
              <ChangeTable changes={entry.changes} />
            </Card>
          )}
          {details.length > 0 && (
            <Card title="Details">
              <Facts facts={Object.fromEntries(details)} />
            </Card>
          )}
          {entry.related.map((other) => (
            <Card
              key={other.id}
              title={`Same request: ${titleOf(other)}`}
              actions={<TextLink href={`/admin/audit/${other.id}`}>Open</TextLink>}
            >
              {other.changes ? <ChangeTable changes={other.changes} /> : <Outcome error={other.error} />}
            </Card>
          ))}
        </div>
      </div>
    </>
  );
}
