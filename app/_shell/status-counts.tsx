import type { ReactNode } from "react";
import { Card, Stat, Status, type Tone } from "@/lib/ui";

export interface StatusCountsProps<Value extends string> {
  statuses: readonly { value: Value; label: string; tone: Tone }[];
  counts: Readonly<Record<Value, number>>;
}

export function StatusCounts<Value extends string>({
  statuses,
  counts,
}: StatusCountsProps<Value>): ReactNode {
  return (
    <div className="grid grid-cols-2 gap-4 lg:grid-cols-4">
      {statuses.map(({ value, label, tone }) => (
        <Card key={value}>
          <Stat
            label={<Status tone={counts[value] > 0 ? tone : "neutral"}>{label}</Status>}
            value={counts[value]}
          />
        </Card>
      ))}
    </div>
  );
}
