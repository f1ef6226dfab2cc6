import type { ReactNode } from "react";

export interface EmptyStateProps {
  title: string;
  description?: string;
  /** The first thing to do. */
  children?: ReactNode;
}

export function EmptyState({ title, description, children }: EmptyStateProps): ReactNode {
  return (
    <div className="flex flex-col items-center gap-1 rounded-lg border border-dashed border-edge px-6 py-12 text-center">
      <h2 className="font-semibold">{title}</h2>
      {description && <p className="max-w-md text-muted">{description}</p>}
      {children && <div className="mt-3 flex flex-wrap justify-center gap-2">{children}</div>}
    </div>
  );
}
