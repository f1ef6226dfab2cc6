import { type Cipher, deriveKey } from "../foundation/base/cipher";
import type { PortalLogger } from "../foundation/base/logger";
import type { UndoStack } from "../foundation/base/undo-stack";
import { claimDataFolder, loadSecret } from "../foundation/config/data-folder";
import type { Config } from "../foundation/config/load-config";
import type { HostDb } from "../foundation/data/host-database";
import { Watchers } from "../foundation/data/notifications";
import { openCipher } from "../foundation/data/open-cipher";
import { JobEngine } from "../foundation/jobs/job-engine";
import { announceWait } from "./announce-wait";
import { Executor, executionRegistrations } from "./execution/executor";
import { portalPrincipal } from "./execution/principal";
import { Admission } from "./fairness/admission";
import { Fairness } from "./fairness/fairness";
import { Generations } from "./loader/generations";
import { Loader } from "./loader/loader";
import type { ExternalsFor } from "./loader/module-instance";
import { developedVersion } from "./modules/developed-version";
import { ModuleHost } from "./modules/module-host";
import type { NodeIdentity } from "./modules/nodes";
import { reportingToAuthors } from "./modules/report-to-author";
import type { Databases } from "./open-databases";
import { openDatabases } from "./open-databases";
import { ModuleFolders } from "./packages/module-folders";
import { PackageStore } from "./packages/package-store";

export interface KernelOptions {
  readonly config: Config;
  readonly log: PortalLogger;
  /** Where this node listens. */
  readonly url: string;
  /** A promise, so that Next can start while the database does. */
  readonly externals: Promise<ExternalsFor>;
  /** Ends the waiting for a database that does not answer. */
  readonly signal?: AbortSignal;
}

/** What every feature of a node is built on. No module is loaded yet. */
export interface Kernel extends Databases {
  readonly config: Config;
  readonly log: PortalLogger;
  readonly node: NodeIdentity;
  /** Where users reach the portal. */
  readonly publicUrl: string;
  readonly db: HostDb;
  readonly cipher: Cipher;
  readonly jobs: JobEngine;
  readonly watchers: Watchers;
  readonly executor: Executor;
  readonly fairness: Fairness;
  readonly admission: Admission;
  readonly generations: Generations;
  readonly loader: Loader;
  readonly packages: PackageStore;
  readonly folders: ModuleFolders;
  readonly modules: ModuleHost;
  /** A key for one purpose, which is the same on every node. */
  keyFor(purpose: string): Buffer;
}

export async function createKernel(options: KernelOptions, undo: UndoStack): Promise<Kernel> {
  const { config, url } = options;
  const folder = await claimDataFolder(config.dataDir);
  undo.push(folder.release);
  const node = { id: folder.nodeId, url };
  const secret = await loadSecret(config);
  const databases = await openDatabases(config, options.log, undo, options.signal);
  const { host, pool } = databases;
  const { db } = host;
  const cipher = await openCipher(db, secret, config.previousSecret, "node");

  const generations = new Generations();
  const log = reportingToAuthors(options.log, db, generations);
  const jobs = await announceWait(log, "the job queue", JobEngine.open(host, node.id, log), host.target);
  undo.push(() => jobs.close());
  const fairness = new Fairness(config.shares);
  const admission = new Admission(fairness, db, config.pool.waitSeconds);
  const executor = new Executor({
    admission,
    db,
    pool,
    generations,
    fairness,
    log,
    isDeveloped: (generation, id) => Boolean(developedVersion(generation, id)),
  });
  const loader = new Loader({
    log,
    timeoutSeconds: config.modules.loadTimeoutSeconds,
    externalsFor: await options.externals,
    runHook: (generation, moduleId, hook) =>
      executor.run({ principal: portalPrincipal(null), moduleId, generation }, ({ context }) =>
        hook(context),
      ),
  });
  loader.add({ registrations: executionRegistrations });
  const parts = {
    db,
    node,
    log,
    loader,
    generations,
    packages: new PackageStore(db),
    folders: new ModuleFolders(config.dataDir),
  };
  return {
    ...databases,
    ...parts,
    config,
    cipher,
    jobs,
    executor,
    fairness,
    admission,
    publicUrl: config.publicUrl ?? url,
    watchers: new Watchers(log),
    modules: new ModuleHost({ ...parts, drainSeconds: config.modules.drainTimeoutSeconds }),
    keyFor: (purpose) => deriveKey(secret, purpose),
  };
}
