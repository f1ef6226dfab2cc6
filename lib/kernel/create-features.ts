import type { UndoStack } from "../foundation/base/undo-stack";
import type { Registration } from "./container/registration";
import { createRegistry } from "./container/registration";
import type { Kernel } from "./create-kernel";
import type { Contributions, Created, Feature, FeatureList } from "./feature";

export interface CreatedFeatures<List extends FeatureList> {
  readonly byName: Created<List>;
  /** Each after those that it needs. */
  readonly inOrder: readonly Contributions[];
}

/** Creates each feature of a list once, and adds its kinds and services to the loader. */
export async function createFeatures<List extends FeatureList>(
  list: List,
  kernel: Kernel,
  undo: UndoStack,
): Promise<CreatedFeatures<List>> {
  const created = new Map<Feature, Contributions>();

  async function createAll(features: FeatureList): Promise<Record<string, Contributions>> {
    const byName: Record<string, Contributions> = {};
    for (const [name, feature] of Object.entries(features)) {
      if (!Object.values(list).includes(feature))
        throw new Error(`A feature needs "${name}", which is not in the list of features. Add it there.`);
      byName[name] = created.get(feature) ?? (await create(feature));
    }
    return byName;
  }

  async function create(feature: Feature): Promise<Contributions> {
    const made = await feature.create(kernel, (await createAll(feature.needs)) as never);
    undo.push(() => made.close?.());
    const registrations: Registration[] = [];
    made.register?.(createRegistry(registrations));
    kernel.loader.add({ kinds: made.kinds, registrations });
    created.set(feature, made);
    return made;
  }

  return { byName: (await createAll(list)) as Created<List>, inOrder: [...created.values()] };
}
