import type { ReactNode } from "react";
import { Status } from "@/lib/ui";

export interface StepsProps {
  steps: readonly string[];
  status: "queued" | "running" | "succeeded" | "failed";
}

const tones = { queued: "busy", running: "busy", succeeded: "success", failed: "danger" } as const;

/** The steps of a long operation so far. The last step shows the operation's status. */
export function Steps({ steps, status }: StepsProps): ReactNode {
  const shown = steps.length > 0 ? steps : ["Wait for a turn"];
  return (
    <ol aria-label="Steps" className="flex flex-wrap gap-x-4 gap-y-1">
      {shown.map((step, index) => (
        <li key={step}>
          <Status tone={index === shown.length - 1 ? tones[status] : "success"}>{step}</Status>
        </li>
      ))}
    </ol>
  );
}
