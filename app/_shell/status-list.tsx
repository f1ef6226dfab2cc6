import type { ReactNode } from "react";
import { Card, Stat, Status, type Tone } from "@/lib/ui";

/** The statuses that a screen's rows can have, in the order in which they are shown. */
export type Statuses<Value extends string> = Readonly<Record<Value, { label: string; tone: Tone }>>;

function valuesOf<Value extends string>(statuses: Statuses<Value>): Value[] {
  return Object.keys(statuses) as Value[];
}

/** The status that the URL asks for, if it is one. */
export function readStatus<Value extends string>(
  statuses: Statuses<Value>,
  given: unknown,
): Value | undefined {
  return valuesOf(statuses).find((value) => value === given);
}

export function statusFilter(
  name: string,
  label: string,
  statuses: Statuses<string>,
): { name: string; label: string; options: Record<string, string> } {
  const options = Object.entries(statuses).map(([value, status]) => [value, status.label]);
  return { name, label, options: { "": `Any ${name}`, ...Object.fromEntries(options) } };
}

export interface StatusCountsProps<Value extends string> {
  statuses: Statuses<Value>;
  counts: Readonly<Record<NoInfer<Value>, number>>;
}

export function StatusCounts<Value extends string>({
  statuses,
  counts,
}: StatusCountsProps<Value>): ReactNode {
  return (
    <div className="grid grid-cols-2 gap-4 lg:grid-cols-4">
      {valuesOf(statuses).map((value) => (
        <Card key={value}>
          <Stat
            label={
              <Status tone={counts[value] > 0 ? statuses[value].tone : "neutral"}>
                {statuses[value].label}
              </Status>
            }
            value={counts[value]}
          />
        </Card>
      ))}
    </div>
  );
}

export interface RowStatusProps {
  status: Statuses<string>[string];
  error: string | null | undefined;
  children?: ReactNode;
}

export function RowStatus({ status, error, children }: RowStatusProps): ReactNode {
  return (
    <>
      <Status tone={status.tone}>{status.label}</Status>
      {children && <span className="text-xs text-muted"> {children}</span>}
      {error && <p className="max-w-md text-xs text-muted wrap-anywhere">{error}</p>}
    </>
  );
}
