import Link from "next/link";
import type { ReactNode } from "react";
import { features } from "@/app/_bridge/request";
import type { NavigationItem } from "@/lib/features/navigation";
import { sideIdOf } from "@/lib/foundation/bridge/side-header";
import { currentScope } from "../_bridge/request";
import { CommandPalette, type Destination } from "./command-palette";
import { NamedIcon } from "./named-icon";
import { FollowSide } from "./shown-side";

/**
 * A parallel route's page rather than a layout, so that it is rendered again on every navigation. The slot has a route
 * for each prefix: with one catch-all at the root, Next's development server loses /login.
 */
export default async function Navigation(): Promise<ReactNode> {
  const scope = await currentScope();
  if (!scope.principal.user) return null;
  const items = await features().navigation.read(scope);
  return (
    <>
      <FollowSide side={sideIdOf(scope.principal.tenant)} />
      <CommandPalette destinations={destinationsOf(items)} />
      <nav aria-label="Main" className="min-h-0 flex-1 overflow-y-auto px-3 pt-1 pb-3">
        <Items items={items} />
      </nav>
    </>
  );
}

function destinationsOf(items: readonly NavigationItem[], group = ""): Destination[] {
  return items.flatMap(({ id, title, href, children }) =>
    href ? [{ id, title, href, group }] : destinationsOf(children, title),
  );
}

function Items({ items }: { items: readonly NavigationItem[] }): ReactNode {
  return (
    <ul className="space-y-px">
      {items.map(({ id, title, href, icon, isActive, children }) =>
        href ? (
          <li key={id}>
            <Link
              href={href}
              prefetch={false}
              aria-current={isActive ? "page" : undefined}
              className="flex h-8 items-center gap-2.5 rounded-md px-2 text-muted hover:bg-subtle hover:text-ink aria-[current]:bg-subtle aria-[current]:font-medium aria-[current]:text-ink"
            >
              <NamedIcon name={icon} className="size-4 shrink-0" />
              <span className="truncate">{title}</span>
            </Link>
          </li>
        ) : (
          <li key={id} className="pt-3 in-[li]:pt-1 in-[li]:pl-2 [&+li:has(>a)]:pt-3">
            <div className="flex items-center gap-1.5 px-2 pb-1 text-xs font-medium text-muted">
              {icon && <NamedIcon name={icon} className="size-3.5" />}
              {title}
            </div>
            <Items items={children} />
          </li>
        ),
      )}
    </ul>
  );
}
