import { CircleCheck, CircleDashed, CircleX, Info, LoaderCircle, TriangleAlert } from "lucide-react";
import type { ReactNode } from "react";
import { twMerge } from "tailwind-merge";

export type Tone = "success" | "warning" | "danger" | "info" | "neutral" | "busy";

const icons = {
  success: CircleCheck,
  warning: TriangleAlert,
  danger: CircleX,
  info: Info,
  neutral: CircleDashed,
  busy: LoaderCircle,
};

const colours: Record<Tone, string> = {
  success: "text-success",
  warning: "text-warning",
  danger: "text-danger",
  info: "text-accent",
  neutral: "text-muted",
  busy: "text-accent",
};

export function ToneIcon({ tone, className }: { tone: Tone; className?: string }): ReactNode {
  const Icon = icons[tone];
  return (
    <Icon
      aria-hidden
      className={twMerge(
        "size-4 shrink-0",
        colours[tone],
        tone === "busy" && "motion-safe:animate-spin",
        className,
      )}
    />
  );
}

/** An icon and a word, so that colour never carries the meaning alone. */
export function Status({ tone, children }: { tone: Tone; children: ReactNode }): ReactNode {
  return (
    <span className="inline-flex items-center gap-1.5 align-middle whitespace-nowrap">
      <ToneIcon tone={tone} />
      {children}
    </span>
  );
}

export function Badge({ children }: { children: ReactNode }): ReactNode {
  return (
    <span className="inline-flex items-center rounded bg-subtle px-1.5 py-0.5 text-xs font-medium whitespace-nowrap text-muted">
      {children}
    </span>
  );
}
