import type { ReactNode } from "react";
import { twMerge } from "tailwind-merge";
import { ToneIcon } from "./status";

const surfaces = {
  info: "border-accent/30 bg-accent/5",
  success: "border-success/30 bg-success/5",
  warning: "border-warning/30 bg-warning/5",
  danger: "border-danger/30 bg-danger/5",
};

export interface AlertProps {
  tone: keyof typeof surfaces;
  title?: string;
  children?: ReactNode;
  /** A button that deals with it. */
  action?: ReactNode;
}

export function Alert({ tone, title, children, action }: AlertProps): ReactNode {
  return (
    <div
      role={tone === "danger" ? "alert" : "status"}
      className={twMerge("flex flex-wrap items-start gap-2.5 rounded-lg border p-3", surfaces[tone])}
    >
      <ToneIcon tone={tone} className="mt-0.5" />
      <div className="min-w-0 flex-1 basis-60 space-y-0.5 wrap-anywhere">
        {title && <p className="font-medium">{title}</p>}
        {children && <div>{children}</div>}
      </div>
      {action && <div className="self-center">{action}</div>}
    </div>
  );
}
