import type { ReactNode } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { Steps } from "@/app/_shell/steps";
import type { MoveView } from "@/lib/features/moves";
import type { TenantView } from "@/lib/features/tenancy";
import { ActionButton, Alert, AutoRefresh, Time } from "@/lib/ui";

export function RunningMove({ move, tenant }: { move: MoveView; tenant: TenantView }): ReactNode {
  const { id, steps, status, copiedRows, totalRows, deadline } = move;
  const cancel = (
    <ActionButton
      action={portalAction("cancelMove")}
      values={{ tenant: tenant.id, moveId: id }}
      success={`${tenant.name} stays where it was, and can write again.`}
    >
      Cancel the move
    </ActionButton>
  );
  return (
    <Alert tone="info" title="Moving the data…" action={cancel}>
      <div className="space-y-2">
        <Steps steps={steps} status={status} />
        {totalRows !== null && totalRows > 0 && (
          <RowProgress done={Math.min(copiedRows, totalRows)} total={totalRows} />
        )}
        {deadline && (
          <p className="text-xs text-muted">
            If it has not finished by <Time value={deadline} />, it stops and {tenant.name} goes on where it
            is.
          </p>
        )}
      </div>
      <AutoRefresh seconds={0.5} />
    </Alert>
  );
}

function RowProgress({ done, total }: { done: number; total: number }): ReactNode {
  const text = `${done.toLocaleString("en")} of ${total.toLocaleString("en")} rows`;
  return (
    <div className="flex items-center gap-3">
      <div
        role="progressbar"
        aria-label="Rows copied"
        aria-valuenow={done}
        aria-valuemax={total}
        aria-valuetext={text}
        className="h-1.5 max-w-80 flex-1 rounded-full bg-accent/15"
      >
        <div
          className="h-full rounded-full bg-accent transition-[width]"
          style={{ width: `${(100 * done) / total}%` }}
        />
      </div>
      <span className="text-xs tabular-nums">{text}</span>
    </div>
  );
}
