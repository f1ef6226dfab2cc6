import Link from "next/link";
import type { ReactNode } from "react";
import type { Period, Usage } from "@/lib/features/usage";
import type { SearchParams } from "@/lib/sdk/component";
import { Card } from "@/lib/ui";
import { TimeChart } from "./time-chart";

const periodLabels: Record<Period, string> = { day: "24 hours", week: "7 days", month: "30 days" };

export function periodOf({ period = "" }: SearchParams): Period {
  return Object.hasOwn(periodLabels, period) ? (period as Period) : "day";
}

export function TrafficCard({
  usage: { points, stepHours },
  period,
}: {
  usage: Usage;
  period: Period;
}): ReactNode {
  const choices = (
    <nav aria-label="Period" className="flex gap-1">
      {Object.entries(periodLabels).map(([each, label]) => (
        <Link
          key={each}
          href={`?period=${each}`}
          prefetch={false}
          scroll={false}
          aria-current={each === period ? "true" : undefined}
          className="rounded px-2 py-1 text-xs font-medium text-muted hover:text-ink aria-[current]:bg-subtle aria-[current]:text-ink"
        >
          {label}
        </Link>
      ))}
    </nav>
  );
  return (
    <Card title="Traffic" actions={choices}>
      <div className="grid gap-x-8 gap-y-5 lg:grid-cols-3">
        <TimeChart
          label="Requests"
          stepHours={stepHours}
          points={points.map(({ at, requests }) => ({ at, value: requests }))}
        />
        <TimeChart
          label="Errors"
          isDanger
          stepHours={stepHours}
          points={points.map(({ at, errors }) => ({ at, value: errors }))}
        />
        <TimeChart
          label="Jobs"
          stepHours={stepHours}
          points={points.map(({ at, jobs, failedJobs }) => ({ at, value: jobs, failed: failedJobs }))}
        />
      </div>
    </Card>
  );
}
