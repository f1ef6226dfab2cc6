import type { ReactNode } from "react";
import type { Usage } from "@/lib/features/usage";
import { Card, Status, TextLink, Time } from "@/lib/ui";

export function HeldBackCard({
  rows,
  showsNames,
}: {
  rows: Usage["heldBack"];
  showsNames?: boolean;
}): ReactNode {
  return (
    <Card title="Held back">
      {rows.length === 0 && (
        <p className="text-muted">No work had to wait for a share in this period, and none was refused.</p>
      )}
      <ul className="divide-y">
        {rows.map(({ tenantId, name, share, title, count, lastHour }) => (
          <li
            key={`${tenantId} ${name} ${share}`}
            className="flex items-center justify-between gap-3 py-2 first:pt-0 last:pb-0"
          >
            <div className="min-w-0 wrap-anywhere">
              {showsNames && (
                <>{tenantId ? <TextLink href={`/admin/tenants/${tenantId}`}>{name}</TextLink> : name} · </>
              )}
              {title}
              <p className="text-xs text-muted">
                Last in the hour from <Time value={lastHour} />
              </p>
            </div>
            <Status tone="warning">{count === 1 ? "Once" : `${count.toLocaleString("en")} times`}</Status>
          </li>
        ))}
      </ul>
    </Card>
  );
}
