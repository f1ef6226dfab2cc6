/** The SVG elements of an icon. */
export type IconShape = readonly (readonly [tag: string, attributes: Readonly<Record<string, string>>])[];

type Imports = Record<string, () => Promise<unknown>>;

const fallback = "puzzle";
const shapes = new Map<string, IconShape>();

const loadImports = async (): Promise<Imports> =>
  (await import("lucide-react/dynamicIconImports.mjs")).default;

export async function isIcon(name: string): Promise<boolean> {
  return Object.hasOwn(await loadImports(), name);
}

/** Any Lucide icon by name, so that the portal need not be built with the ones that modules choose. */
export async function loadIcon(name: string | null | undefined): Promise<IconShape> {
  const known = shapes.get(name ?? fallback);
  if (known) return known;
  const imports = await loadImports();
  const chosen = name && Object.hasOwn(imports, name) ? name : fallback;
  // Lucide's components would need this process's own React, so this reads the private data behind them.
  const { __iconData } = (await (imports[chosen] as Imports[string])()) as {
    __iconData: { node: IconShape };
  };
  shapes.set(chosen, __iconData.node);
  return __iconData.node;
}
