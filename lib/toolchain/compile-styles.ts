import { join } from "node:path";
import { compile, optimize } from "@tailwindcss/node";
import { Scanner } from "@tailwindcss/oxide";
import postcss, { type AtRule } from "postcss";
import selectorParser from "postcss-selector-parser";
import { portalRoot } from "../foundation/base/portal-package";
import { scopeClassOf } from "../foundation/bridge/bundle-protocol";

// The layer comes after the kit's utilities, so a module's classes win on the kit's components.
const layers = "@layer properties, theme, base, components, utilities, modules;";
const entry = `
@import "tailwindcss/theme.css" theme(reference);
@import "./theme.css" reference;
@tailwind utilities source(none);`;

/** The Tailwind classes that a module uses, on the portal's theme, confined to the module's own elements. */
export async function compileStyles(
  moduleId: string,
  sources: readonly string[],
  importedCss: string,
): Promise<string | undefined> {
  const candidates = new Scanner({}).scanFiles(sources.map((content) => ({ content, extension: "tsx" })));
  const compiler = await compile(entry, { base: join(portalRoot, "lib", "ui"), onDependency: () => {} });
  const root = postcss.parse(
    optimize(`${importedCss}\n${compiler.build(candidates)}`, { minify: true }).code,
  );
  let hasRules = false;
  root.walkRules((rule) => {
    const { name, params } = rule.parent as AtRule;
    const setsDefaults =
      (rule.parent?.parent as AtRule | undefined)?.params === "properties" || params === "properties";
    if (setsDefaults || name?.endsWith("keyframes")) return;
    rule.selector = confine(rule.selector, scopeClassOf(moduleId));
    hasRules = true;
  });
  if (!hasRules) return undefined;
  const global = root.nodes.filter(
    (node) => node.type === "atrule" && (node.name === "property" || node.params === "properties"),
  );
  for (const node of global) node.remove();
  return `${layers}${global.join("")}@layer modules{${root}}`;
}

export function confine(selectors: string, scopeClass: string): string {
  const scope = (): selectorParser.Pseudo => selectorParser.pseudo({ value: `:where(.${scopeClass})` });
  return selectorParser((list) => {
    list.each((selector) => {
      const first = selector.nodes.find(selectorParser.isClassName) ?? classInLeadingWhere(selector);
      if (first) first.parent?.insertAfter(first, scope());
      else selector.prepend(selectorParser.combinator({ value: " " })).prepend(scope());
    });
  }).processSync(selectors);
}

/** Utilities such as `space-y` are written `:where(.space-y-2 > *)`. */
function classInLeadingWhere({ first }: selectorParser.Selector): selectorParser.ClassName | undefined {
  const isWrapper =
    selectorParser.isPseudo(first) && [":where", ":is"].includes(first.value) && first.length === 1;
  return isWrapper ? first.first.nodes.find(selectorParser.isClassName) : undefined;
}
