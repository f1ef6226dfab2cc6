import { cookies } from "next/headers";
import Link from "next/link";
import type { ReactNode } from "react";
import { features } from "@/app/_bridge/request";
import type { NavigationItem } from "@/lib/features/navigation";
import { sideIdOf } from "@/lib/foundation/bridge/side-header";
import { currentScope } from "../_bridge/request";
import { CommandPalette, type Destination } from "./command-palette";
import { MenuGroup } from "./menu-group";
import { NamedIcon } from "./named-icon";
import { findFolded, groupsCookie, readChoices } from "./open-groups";
import { FollowSide } from "./shown-side";

/**
 * A parallel route's page rather than a layout, so that it is rendered again on every navigation. The slot has a route
 * for each prefix: with one catch-all at the root, Next's development server loses /login.
 */
export default async function Navigation(): Promise<ReactNode> {
  const scope = await currentScope();
  if (!scope.principal.user) return null;
  const items = await features().navigation.read(scope);
  const folded = findFolded(items, readChoices((await cookies()).get(groupsCookie)?.value));
  return (
    <>
      <FollowSide side={sideIdOf(scope.principal.tenant)} />
      <CommandPalette destinations={destinationsOf(items)} />
      <nav aria-label="Main" className="min-h-0 flex-1 overflow-y-auto px-3 pt-1 pb-3">
        <Items items={items} folded={folded} />
      </nav>
    </>
  );
}

function destinationsOf(items: readonly NavigationItem[], group = ""): Destination[] {
  return items.flatMap(({ id, title, href, children }) =>
    href ? [{ id, title, href, group }] : destinationsOf(children, title),
  );
}

function Items({
  items,
  folded,
}: {
  items: readonly NavigationItem[];
  folded: ReadonlySet<string>;
}): ReactNode {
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
          <li key={id} className="pt-1.5 in-[li]:pt-0 in-[li]:pl-2 [&+li:has(>a)]:pt-1.5">
            <MenuGroup
              id={id}
              isFolded={folded.has(id)}
              heading={
                <>
                  {icon && <NamedIcon name={icon} className="size-3.5 shrink-0" />}
                  <span className="truncate">{title}</span>
                </>
              }
            >
              <Items items={children} folded={folded} />
            </MenuGroup>
          </li>
        ),
      )}
    </ul>
  );
}
