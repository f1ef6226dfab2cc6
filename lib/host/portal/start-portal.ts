import { UndoStack } from "../../foundation/base/undo-stack";
import { announceWait } from "../../kernel/announce-wait";
import { createFeatures } from "../../kernel/create-features";
import type { Kernel, KernelOptions } from "../../kernel/create-kernel";
import { createKernel } from "../../kernel/create-kernel";
import { RequestScope } from "../../kernel/execution/request-scope";
import type { Contributions } from "../../kernel/feature";
import { runModules } from "../../kernel/modules/run-modules";
import { features, merge } from "./features";
import { Operations } from "./operations";
import type { Portal } from "./portal";
import { systemModules } from "./system-modules";
import { takingTurns } from "./taking-turns";

export interface StartOptions extends KernelOptions {
  /** The folder of the packages that ship with the portal. */
  readonly bundledFolder: string;
  /** Called at once, since a start that fails later must not lose the password. */
  onFirstAdministrator(generatedPassword: string): void;
}

/** Starts a node. If that fails, whatever had started is stopped again. */
export async function startPortal(options: StartOptions): Promise<Portal> {
  const undo = new UndoStack((error) => options.log.warn("Something failed to stop", { error }));
  try {
    return await start(options, undo);
  } catch (error) {
    await undo.unwind();
    throw error;
  }
}

async function start(options: StartOptions, undo: UndoStack): Promise<Portal> {
  const kernel = await createKernel(options, undo);
  const { executor, host, log } = kernel;
  const { byName, inOrder } = await createFeatures(features, kernel, undo);
  const password = await byName.auth.ensureHostAdministrator();
  if (password) options.onFirstAdministrator(password);

  const endpoints = takingTurns(merge(byName, "endpoints"), kernel.admission);
  const permissions = merge(byName, "permissions");
  await kernel.packages.addBundled(options.bundledFolder, log);
  const running = runModules(kernel, systemModules(Object.values(byName), endpoints), undo);
  await announceWait(log, "modules to migrate and start", running, host.target);
  await startBackgroundWork(kernel, inOrder, undo);

  return {
    ...kernel,
    features: byName,
    operations: new Operations(kernel, endpoints),
    openScope: async (request, headers) =>
      new RequestScope(
        { executor, permissions },
        request,
        await byName.auth.authenticator.forSession(headers),
        headers,
      ),
    stop: () => undo.unwind(),
  };
}

/** Background work starts after the modules, so that it stops before them. */
async function startBackgroundWork(
  kernel: Kernel,
  all: readonly Contributions[],
  undo: UndoStack,
): Promise<void> {
  const { admission, config, host, jobs, watchers } = kernel;
  for (const feature of all) undo.push(() => feature.stop?.());
  undo.push(() => Promise.all([watchers.stop(), jobs.stop()]));
  for (const feature of all) await feature.start?.();
  jobs.work(
    config.migrations.concurrency,
    all.flatMap(({ tasks = [] }) => tasks),
  );
  jobs.watch(watchers);
  watchers.watch("rates", 60, () => admission.rates.prune());
  await watchers.listen(host);
}
