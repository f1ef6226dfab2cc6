import { operationsTopic } from "../../features/marketplace/operation-queue";
import { OperationRunner, type OperationRunnerOptions } from "../../features/marketplace/operation-runner";
import type { UndoStack } from "../../foundation/base/undo-stack";
import type { Watchers } from "../../foundation/data/notifications";
import { heartbeatSeconds } from "../../foundation/data/tables/modules";
import { modulesTopic } from "./installed-modules";
import { announceNode, withdrawNode } from "./nodes";
import { startModules } from "./start-modules";

// Often enough that a node which misses a notification still follows within a second.
const pollSeconds = 0.5;

/** Loads the modules, and from then on follows the table and runs queued operations. */
export async function runModules(
  options: OperationRunnerOptions,
  watchers: Watchers,
  undo: UndoStack,
): Promise<void> {
  const { db, node, host } = options;
  undo.push(() => withdrawNode(db, node.id));
  undo.push(() => host.stop());
  await startModules(host, options);
  const runner = new OperationRunner(options);
  watchers.watch(modulesTopic, pollSeconds, () => host.changes.run(() => host.reconcile()));
  watchers.watch(operationsTopic, 2, () => runner.runQueued());
  watchers.watch("node", heartbeatSeconds, () => announceNode(db, node, host.current));
}
