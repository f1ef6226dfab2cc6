import type { ReactNode } from "react";
import { twMerge } from "tailwind-merge";
import type { TenantPlanView } from "@/lib/features/plans";
import { Card, Status } from "@/lib/ui";

type Entitlement = TenantPlanView["entitlements"][number];

export function LimitsCard({ entitlements }: { entitlements: readonly Entitlement[] }): ReactNode {
  return (
    <Card title="Use against limits">
      <ul className="space-y-3">
        {entitlements
          .filter(({ kind }) => kind === "limit")
          .map((limit) => (
            <Limit key={limit.key} limit={limit} />
          ))}
      </ul>
    </Card>
  );
}

function Limit({ limit: { title, used, value } }: { limit: Entitlement }): ReactNode {
  const maximum = value as number | null;
  const isReached = used !== null && maximum !== null && used >= maximum;
  return (
    <li>
      <div className="flex flex-wrap items-center gap-x-3">
        <span className="grow">{title}</span>
        {isReached && <Status tone="warning">{used > maximum ? "Over the limit" : "Full"}</Status>}
        <span className="tabular-nums">
          {used?.toLocaleString("en") ?? "Not known"}
          <span className="text-muted">
            {maximum === null ? ", no limit" : ` of ${maximum.toLocaleString("en")}`}
          </span>
        </span>
      </div>
      {maximum !== null && (
        <div aria-hidden className="mt-1 h-1.5 rounded-sm bg-subtle">
          <div
            className={twMerge("h-full rounded-sm bg-accent", isReached && "bg-warning")}
            style={{ width: `${isReached ? 100 : (100 * (used ?? 0)) / maximum || 0}%` }}
          />
        </div>
      )}
    </li>
  );
}
