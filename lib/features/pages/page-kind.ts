import {
  patternProblem,
  patternShape,
  type RouteParams,
  RouteTable,
} from "../../foundation/base/route-pattern";
import { checkAccess } from "../../kernel/execution/check-access";
import { type ContributionKind, checkDistinct, checkIds } from "../../kernel/loader/contribution-kind";
import type { ModuleInstance } from "../../kernel/loader/module-instance";
import type { Page } from "../../sdk/component";

function pagesOf({ components }: ModuleInstance): [string, Page][] {
  return components.flatMap(({ pages = {} }) => Object.entries(pages));
}

export const pageKind: ContributionKind = {
  check(module) {
    for (const [path, page] of pagesOf(module)) {
      const problem = patternProblem(path);
      if (problem) throw new Error(`The page path "${path}" is malformed: ${problem}.`);
      if (typeof page.component !== "function") throw new Error(`The page "${path}" has no component.`);
      checkAccess(module, `The page "${path}"`, page);
    }
    checkDistinct(
      "page",
      pagesOf(module).map(([path]) => patternShape(path)),
    );
    const widgets = module.components.flatMap((component) => component.widgets ?? []);
    checkIds(
      "widget",
      widgets.map(({ id }) => id),
    );
    for (const widget of widgets) checkAccess(module, `The widget "${widget.id}"`, widget);
  },
};

const tables = new WeakMap<ModuleInstance, RouteTable<Page>>();

export function matchPage(
  module: ModuleInstance,
  segments: readonly string[],
): { value: Page; params: RouteParams } | undefined {
  const table = tables.get(module) ?? new RouteTable(pagesOf(module));
  tables.set(module, table);
  return table.matchAll(segments)[0];
}
