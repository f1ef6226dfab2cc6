import type { ReactNode } from "react";
import { twMerge } from "tailwind-merge";

export interface CardProps {
  title?: string;
  actions?: ReactNode;
  className?: string;
  children: ReactNode;
}

export function Card({ title, actions, className, children }: CardProps): ReactNode {
  return (
    <section aria-label={title} className={twMerge("min-w-0 rounded-lg border bg-surface p-4", className)}>
      {title && (
        <div className="mb-3 flex flex-wrap items-center justify-between gap-2">
          <h2 className="font-semibold">{title}</h2>
          {actions}
        </div>
      )}
      {children}
    </section>
  );
}
