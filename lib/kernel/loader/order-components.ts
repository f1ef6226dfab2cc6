export interface GraphModule {
  readonly id: string;
  /** Modules that it needs by its manifest. All their components come before all of its own. */
  readonly dependencies: readonly string[];
  readonly components: readonly { readonly id: string; readonly dependsOn?: readonly string[] }[];
}

export interface ComponentOrder {
  /** `module/component`, each after everything that it depends on. */
  readonly order: string[];
  /** Modules that are at fault, with the reason. */
  readonly broken: Map<string, string>;
  /** Modules that are held up, with the modules that they wait for. */
  readonly waiting: Map<string, string[]>;
}

function qualify(moduleId: string, reference: string): string {
  return reference.includes("/") ? reference : `${moduleId}/${reference}`;
}

function moduleOf(key: string): string {
  return key.slice(0, key.indexOf("/"));
}

/** The other modules that a module needs, by its manifest or through a component. */
export function needsOf({ id, dependencies, components }: GraphModule): string[] {
  const named = components.flatMap(({ dependsOn = [] }) =>
    dependsOn.map((each) => moduleOf(qualify(id, each))),
  );
  return [...new Set([...dependencies, ...named])].filter((each) => each !== id);
}

/** Everything that can be reached from `start`, itself apart. */
export function reachableFrom(start: string, next: (id: string) => Iterable<string>): string[] {
  const found = new Set([start]);
  for (const id of found) for (const each of next(id)) found.add(each);
  return [...found].slice(1);
}

/** Sorts the components that can run. Ties keep the order given, so the result is the same on every node. */
export function orderComponents(modules: readonly GraphModule[]): ComponentOrder {
  const keys = new Map(
    modules.map(({ id, components }) => [id, components.map((each) => `${id}/${each.id}`)]),
  );
  const broken = new Map<string, string>();
  const edges = new Map<string, string[]>();
  for (const module of modules) {
    const implied = module.dependencies.flatMap((id) => keys.get(id) ?? []);
    for (const { id, dependsOn = [] } of module.components) {
      const named = dependsOn.map((each) => qualify(module.id, each));
      const missing = named.find((key) => keys.get(moduleOf(key))?.includes(key) === false);
      if (missing)
        broken.set(
          module.id,
          `Component "${module.id}/${id}" depends on "${missing}", which does not exist.`,
        );
      edges.set(`${module.id}/${id}`, [...implied, ...named]);
    }
  }
  const sorted = sortDepthFirst(edges, (cycle) => {
    for (const key of cycle)
      broken.set(moduleOf(key), `Components depend on each other: ${cycle.join(" → ")}.`);
  });
  const waiting = findWaiting(modules, new Set(broken.keys()));
  return {
    order: sorted.filter((key) => !broken.has(moduleOf(key)) && !waiting.has(moduleOf(key))),
    broken,
    waiting,
  };
}

function sortDepthFirst(edges: ReadonlyMap<string, string[]>, onCycle: (path: string[]) => void): string[] {
  const sorted = new Set<string>();
  const path: string[] = [];
  const visit = (key: string): void => {
    if (sorted.has(key) || !edges.has(key)) return;
    if (path.includes(key)) {
      onCycle([...path.slice(path.indexOf(key)), key]);
      return;
    }
    path.push(key);
    for (const next of edges.get(key) ?? []) visit(next);
    path.pop();
    sorted.add(key);
  };
  for (const key of edges.keys()) visit(key);
  return [...sorted];
}

function findWaiting(modules: readonly GraphModule[], broken: ReadonlySet<string>): Map<string, string[]> {
  const needs = new Map(
    modules.filter(({ id }) => !broken.has(id)).map((module) => [module.id, needsOf(module)]),
  );
  const cannotRun = (id: string): boolean =>
    [id, ...reachableFrom(id, (each) => needs.get(each) ?? [])].some((each) => !needs.has(each));
  return new Map(
    [...needs].filter(([id]) => cannotRun(id)).map(([id, needed]) => [id, needed.filter(cannotRun)]),
  );
}
