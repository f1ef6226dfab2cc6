import type { UndoStack } from "../../foundation/base/undo-stack";
import type { Watchers } from "../../foundation/data/notifications";
import { heartbeatSeconds } from "../../foundation/data/tables/modules";
import type { SystemModule } from "../loader/module-instance";
import { instantiateSystemModule } from "../loader/module-instance";
import { modulesTopic } from "./installed-modules";
import type { ModuleHost, ModuleHostOptions } from "./module-host";
import { announceNode, withdrawNode } from "./nodes";
import { startModules } from "./start-modules";

// Often enough that a node which misses a notification still follows within a second.
const pollSeconds = 0.5;

/** Loads the modules, and from then on keeps this node in step with `Sys_Modules`. */
export async function runModules(
  options: Omit<ModuleHostOptions, "drainSeconds"> & { modules: ModuleHost; watchers: Watchers },
  system: readonly SystemModule[],
  undo: UndoStack,
): Promise<void> {
  const { db, node, modules, watchers } = options;
  undo.push(() => withdrawNode(db, node.id));
  undo.push(() => modules.stop());
  await startModules(modules, system.map(instantiateSystemModule), options);
  watchers.watch(modulesTopic, pollSeconds, () => modules.changes.run(() => modules.reconcile()));
  watchers.watch("node", heartbeatSeconds, () => announceNode(db, node, modules.current));
}
