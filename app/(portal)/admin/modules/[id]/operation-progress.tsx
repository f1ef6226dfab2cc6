"use client";

import { useRouter } from "next/navigation";
import { type ReactNode, useEffect } from "react";
import { portalApi } from "@/app/_bridge/portal-api";
import { Steps } from "@/app/_shell/steps";
import type { Operation } from "@/lib/features/marketplace";
import { Alert } from "@/lib/ui";
import { operationTitle } from "../module-status";

const isFinished = ({ status }: Pick<Operation, "status">): boolean =>
  status === "succeeded" || status === "failed";

/** Follows an operation from its row in the database, so a reload of the page loses nothing. */
export function OperationProgress({
  operation: rendered,
  moduleName,
}: {
  operation: Operation;
  moduleName: string;
}): ReactNode {
  const router = useRouter();
  const { data } = portalApi.useQuery(
    "/operations/[id]",
    { id: rendered.id },
    { enabled: !isFinished(rendered), refetchInterval: 200 },
  );
  const isPageBehind = !isFinished(rendered) && data !== undefined && isFinished(data);
  useEffect(() => {
    if (isPageBehind) router.refresh();
  }, [isPageBehind, router]);
  // Show the operation as running until the page has refreshed, so that the menus are current when it shows as done.
  const { steps, ...operation } = isFinished(rendered)
    ? rendered
    : { ...(data ?? rendered), status: "running" as const };
  const outcome = { queued: "…", running: "…", succeeded: ": done", failed: ": failed" }[operation.status];
  const tone =
    operation.status === "failed" ? "danger" : operation.status === "succeeded" ? "success" : "info";
  return (
    <Alert tone={tone} title={operationTitle(operation, moduleName) + outcome}>
      {operation.status === "failed" && <p className="mb-1.5">{operation.error}</p>}
      {operation.status !== "succeeded" && <Steps steps={steps} status={operation.status} />}
    </Alert>
  );
}
