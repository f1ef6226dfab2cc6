import { and, eq, getTableColumns, sql } from "drizzle-orm";
import { groupBy } from "../../foundation/base/group-by";
import type { HostDb } from "../../foundation/data/host-database";
import { menus, modules } from "../../foundation/data/tables/modules";
import { hasFeature } from "../../kernel/execution/entitlements";
import { can, type Principal, sideOf } from "../../kernel/execution/principal";
import type { MenuRow } from "./menu-kind";

export interface NavigationItem {
  readonly id: string;
  readonly title: string;
  /** Null for a group. */
  readonly href: string | null;
  readonly icon: string | null;
  readonly isActive: boolean;
  readonly children: readonly NavigationItem[];
}

/** One query, and none of any module's code. */
export async function readNavigation(
  db: HostDb,
  principal: Principal,
  path: string,
): Promise<NavigationItem[]> {
  const switchedOff = JSON.stringify(principal.tenant?.disabledModules ?? []);
  const rows = await db
    .select(getTableColumns(menus))
    .from(menus)
    .innerJoin(modules, eq(modules.id, menus.moduleId))
    .where(
      and(
        eq(modules.isEnabled, true),
        eq(modules.state, "Ready"),
        sql`${modules.waitingFor} = '{}'`,
        sql`not ${switchedOff}::jsonb ?| array_append(${modules.requires}, ${modules.id})`,
      ),
    )
    // Daily work comes before administration, whatever order a module asks for.
    .orderBy(sql`${modules.isSystem} and ${menus.href} is null`, menus.order, menus.title);
  return buildNavigation(rows, principal, path);
}

export function buildNavigation(
  rows: readonly MenuRow[],
  principal: Principal,
  path: string,
): NavigationItem[] {
  const isVisible = ({ side, permission, feature }: MenuRow): boolean =>
    (!side || side === sideOf(principal)) &&
    (!permission || can(principal, { id: permission })) &&
    hasFeature(principal.tenant, feature);
  const covers = (href: string): boolean => path === href || path.startsWith(`${href}/`);
  const [activeHref] = rows
    .filter(isVisible)
    .flatMap(({ href }) => (href && covers(href) ? [href] : []))
    .sort((a, b) => b.length - a.length);
  const groups = new Set(rows.filter(({ href }) => href === null).map(({ id }) => id));
  // An entry whose group belongs to a module that is off moves to the top.
  const byParent = groupBy(rows, ({ parentId }) => (parentId && groups.has(parentId) ? parentId : null));
  const itemsOf = (parentId: string | null): NavigationItem[] =>
    (byParent.get(parentId) ?? [])
      .filter(isVisible)
      .map(({ id, title, href, icon }) => ({
        id,
        title,
        href,
        icon,
        isActive: href === activeHref,
        children: itemsOf(id),
      }))
      .filter(({ href, children }) => href !== null || children.length > 0);
  return itemsOf(null);
}
