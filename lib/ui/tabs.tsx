import Link from "next/link";
import type { ReactNode } from "react";

export interface TabsProps {
  tabs: readonly { label: string; href: string; isActive: boolean }[];
}

/** Tabs are links, so each has an address. */
export function Tabs({ tabs }: TabsProps): ReactNode {
  return (
    <nav
      aria-label="Sections"
      className="flex gap-5 overflow-x-auto shadow-[inset_0_-1px_var(--portico-line)]"
    >
      {tabs.map(({ label, href, isActive }) => (
        <Link
          key={href}
          href={href}
          prefetch={false}
          scroll={false}
          aria-current={isActive ? "page" : undefined}
          className="border-b-2 border-transparent py-2 font-medium whitespace-nowrap text-muted -outline-offset-2 hover:text-ink aria-[current]:border-accent aria-[current]:text-ink"
        >
          {label}
        </Link>
      ))}
    </nav>
  );
}
