import { type Manifest, satisfies } from "../../kernel/packages/manifest";

export interface Versions {
  readonly installed: ReadonlyMap<string, Manifest>;
  /** What could be installed, best first. */
  offers(id: string): readonly Manifest[];
}

type Chosen = ReadonlyMap<string, Manifest>;

const maxSteps = 10_000;

/**
 * Chooses versions so that `root` and every installed module have their ranges met. An installed
 * version is kept where it will do. The result has only what changes, dependencies first.
 */
export function resolveVersions(
  root: Manifest,
  versions: Versions,
): { changes: Manifest[] } | { problem: string } {
  const { installed } = versions;
  let problem: string | undefined;
  let steps = 0;

  function search(chosen: Chosen): Chosen | undefined {
    const all = new Map([...installed, ...chosen]);
    const unmet = findUnmet(all, chosen);
    if (!unmet) return chosen;
    const { dependent, id, range } = unmet;
    // An installed module that the change would break is left for the administrator to update.
    const isOpen = chosen.has(dependent.id) && !chosen.has(id) && steps++ < maxSteps;
    for (const offer of isOpen ? versions.offers(id) : []) {
      const found = satisfies(offer.version, range) && search(new Map(chosen).set(id, offer));
      if (found) return found;
    }
    problem ??= explain(unmet, all.get(id), root, chosen);
    return undefined;
  }

  const chosen = search(new Map([[root.id, root]]));
  return chosen ? { changes: [...chosen.values()].reverse() } : { problem: problem as string };
}

interface Unmet {
  readonly dependent: Manifest;
  readonly id: string;
  readonly range: string;
}

function findUnmet(all: Chosen, chosen: Chosen): Unmet | undefined {
  for (const dependent of all.values()) {
    for (const [id, range] of Object.entries(dependent.dependencies)) {
      const found = all.get(id);
      const isAffected = chosen.has(dependent.id) || chosen.has(id);
      if (isAffected && !(found && satisfies(found.version, range))) return { dependent, id, range };
    }
  }
  return undefined;
}

function explain(
  { dependent, id, range }: Unmet,
  found: Manifest | undefined,
  root: Manifest,
  chosen: Chosen,
): string {
  const needs = `${dependent === root ? "it" : `"${dependent.id}" ${dependent.version}`} needs "${id}" ${range}`;
  if (!found) return `${needs}, and no such version is on offer. Upload or publish one first.`;
  if (!chosen.has(id))
    return `${needs}, and ${found.version} is installed. Upload or publish a matching version first.`;
  if (chosen.has(dependent.id))
    return `${needs}, which conflicts with ${found.version}. Choose versions that agree.`;
  return `${needs}, and this would make it ${found.version}. Update or uninstall "${dependent.id}" first.`;
}
