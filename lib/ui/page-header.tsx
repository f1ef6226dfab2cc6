import type { ReactNode } from "react";
import { BackLink } from "./back-link";

export interface PageHeaderProps {
  title: string;
  description?: ReactNode;
  icon?: ReactNode;
  /** The page above this one. */
  back?: { href: string; label: string };
  actions?: ReactNode;
}

export function PageHeader({ title, description, icon, back, actions }: PageHeaderProps): ReactNode {
  return (
    <header className="space-y-2">
      {back && <BackLink {...back} />}
      <div className="flex flex-wrap items-center gap-3">
        {icon}
        <div className="min-w-0 flex-1 basis-48">
          <h1 className="text-xl font-semibold tracking-tight wrap-anywhere">{title}</h1>
          {description && <div className="mt-0.5 text-muted">{description}</div>}
        </div>
        {actions && <div className="flex flex-wrap items-center gap-2">{actions}</div>}
      </div>
    </header>
  );
}
