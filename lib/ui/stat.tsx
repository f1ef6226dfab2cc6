import type { ReactNode } from "react";

export function Stat({ label, value }: { label: ReactNode; value: number | string }): ReactNode {
  return (
    <div>
      <div className="text-muted">{label}</div>
      <div className="mt-0.5 text-2xl font-semibold tabular-nums">{value.toLocaleString("en")}</div>
    </div>
  );
}
