import { and, eq, getTableColumns, notInArray, sql } from "drizzle-orm";
import { menus } from "../../foundation/data/tables/modules";
import { checkAccess } from "../../kernel/execution/check-access";
import { type ContributionKind, checkIds } from "../../kernel/loader/contribution-kind";
import type { ModuleInstance } from "../../kernel/loader/module-instance";
import type { Menu } from "../../sdk/component";

export type MenuRow = typeof menus.$inferSelect;

const defaultOrder = 100;

function menusOf({ components }: ModuleInstance): Menu[] {
  return components.flatMap((component) => component.menus ?? []);
}

/** A module's rows of `Sys_Menus`. System modules link anywhere; the rest below their own path. */
export function projectMenus(module: ModuleInstance, hostId: string): MenuRow[] {
  const base = module.isSystem ? "" : `/m/${module.id}`;
  return menusOf(module)
    .filter(({ hosts }) => !hosts || hosts.includes(hostId))
    .map(({ id, title, path, icon, order, parent, permission, feature, side }) => ({
      id: `${module.id}.${id}`,
      moduleId: module.id,
      parentId: parent === undefined ? null : parent.includes(".") ? parent : `${module.id}.${parent}`,
      title,
      href: path === undefined ? null : `${base}${path}`.replace(/(?<=.)\/$/, ""),
      icon: icon ?? null,
      order: order ?? defaultOrder,
      permission: permission?.id ?? null,
      feature: feature ?? null,
      side: side ?? permission?.side ?? null,
    }));
}

const incomingValues = Object.fromEntries(
  Object.keys(getTableColumns(menus)).map((name) => [name, sql`excluded.${sql.identifier(name)}`]),
);

export function menuKind(hostId: string): ContributionKind {
  return {
    check(module) {
      const declared = menusOf(module);
      checkIds(
        "menu",
        declared.map(({ id }) => id),
      );
      for (const { id, title, path, order, parent, permission, feature } of declared) {
        const subject = `The menu "${id}"`;
        if (!title?.trim()) throw new Error(`${subject} has no title.`);
        if (path !== undefined && !path.startsWith("/"))
          throw new Error(`${subject} has a path that does not start with "/".`);
        if (order !== undefined && !Number.isInteger(order))
          throw new Error(`${subject} has an order that is not a whole number.`);
        if (
          parent &&
          !parent.includes(".") &&
          !declared.some((each) => each.id === parent && each.path === undefined)
        ) {
          throw new Error(`${subject} has the parent "${parent}", which is not a group of this module.`);
        }
        checkAccess(module, subject, { permission: permission ?? "signed-in", feature });
      }
    },
    async commit(module, transaction) {
      const rows = projectMenus(module, hostId);
      await transaction.delete(menus).where(
        and(
          eq(menus.moduleId, module.id),
          notInArray(
            menus.id,
            rows.map(({ id }) => id),
          ),
        ),
      );
      if (rows.length > 0)
        await transaction
          .insert(menus)
          .values(rows)
          .onConflictDoUpdate({ target: menus.id, set: incomingValues });
    },
  };
}
