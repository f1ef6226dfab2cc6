import type { Metadata } from "next";
import type { ReactNode } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { type RouteProps, read, requireAccess } from "@/app/_bridge/request";
import type { MoveView } from "@/lib/features/moves";
import type { TenantView } from "@/lib/features/tenancy";
import { Alert, DialogButton, Time } from "@/lib/ui";
import { TenantHeader } from "../tenant-header";
import { ConnectionEditor } from "./connection-editor";
import { RunningMove } from "./running-move";

export const metadata: Metadata = { title: "Database connection strings" };

export default async function ConnectionsPage({ params }: RouteProps<{ id: string }>): Promise<ReactNode> {
  const scope = await requireAccess("manageConnections");
  const view = await read("getConnections", { tenant: (await params).id });
  const [latest] = view.moves;
  const isMoving = latest?.status === "queued" || latest?.status === "running";
  return (
    <>
      <TenantHeader tenant={view.tenant} scope={scope} tab="connections" />
      {isMoving && <RunningMove move={latest} tenant={view.tenant} />}
      {latest?.isCancelled && (
        <Alert tone="info">The last move was cancelled, and the tenant stayed where it was.</Alert>
      )}
      {latest?.status === "failed" && !latest.isCancelled && (
        <Alert tone="danger" title="The last move failed, and the tenant stayed where it was">
          {latest.error}
        </Alert>
      )}
      {view.moves.map(
        (move) => move.sources.length > 0 && <KeptSource key={move.id} move={move} tenant={view.tenant} />,
      )}
      <ConnectionEditor view={view} isMoving={isMoving} />
    </>
  );
}

function KeptSource({ move, tenant }: { move: MoveView; tenant: TenantView }): ReactNode {
  const databases = [...new Set(move.sources.map(({ database }) => database))].join(" and ");
  const remove = (
    <DialogButton
      label="Remove the old copy"
      title={`Remove the old copy of ${tenant.name}?`}
      description={`Its rows in ${databases} are deleted for good, unless it uses that database again. Other tenants' rows stay.`}
      submit="Remove"
      success="The old copy is removed."
      isDangerous
      confirmation={tenant.name}
      action={portalAction("removeMoveSource")}
      values={{ tenant: tenant.id, moveId: move.id }}
    />
  );
  return (
    <Alert tone="success" title="The data was moved and verified" action={remove}>
      The rows as they were on <Time value={move.createdAt} /> are still in {databases}.
    </Alert>
  );
}
