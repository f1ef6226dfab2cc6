import { ApiHandler } from "./api/api-handler";
import { apiKind } from "./api/api-routes";
import { Idempotency } from "./api/idempotency";
import { ensureHostAdministrator } from "./auth/accounts";
import { Authenticator } from "./auth/authenticator";
import { Sessions } from "./auth/sessions";
import { deriveKey } from "./base/cipher";
import type { PortalLogger } from "./base/logger";
import { UndoStack } from "./base/undo-stack";
import { claimDataFolder, loadSecret } from "./config/data-folder";
import type { Config } from "./config/load-config";
import { Watchers } from "./data/notifications";
import { openCipher } from "./data/open-cipher";
import { heartbeatSeconds } from "./data/tables/modules";
import { permissionKind } from "./execution/check-access";
import { Executor, executionRegistrations } from "./execution/executor";
import { portalPrincipal } from "./execution/principal";
import { Receipts } from "./execution/receipts";
import { JobEngine, workerHeartbeatSeconds } from "./jobs/job-engine";
import { addJob } from "./jobs/job-queue";
import { modulesTopic } from "./modules/installed-modules";
import { Loader } from "./modules/loading/loader";
import { type ExternalsFor, instantiateSystemModule } from "./modules/loading/module-instance";
import { Marketplace } from "./modules/marketplace";
import { ModuleHost, type ModuleHostOptions } from "./modules/module-host";
import { announceNode, withdrawNode } from "./modules/nodes";
import { operationsTopic } from "./modules/operations/operation-queue";
import { OperationRunner } from "./modules/operations/operation-runner";
import { ModuleFolders } from "./modules/packages/module-folders";
import { startModules } from "./modules/start-modules";
import { menuKind } from "./navigation/menu-kind";
import { pageKind } from "./pages/page-kind";
import { openDatabases } from "./portal/open-databases";
import type { Portal } from "./portal/portal";
import { portalEndpoints } from "./portal/portal-endpoints";
import { systemModules } from "./portal/system-modules";
import { Visit } from "./portal/visit";
import { createRegistry } from "./services/registration";
import { indexGroups } from "./tenancy/connections/choose-connection";
import { Router } from "./tenancy/connections/router";
import { getTenant } from "./tenancy/find-tenant";
import { databaseKind } from "./tenancy/fleet/database-kind";
import { Fleet } from "./tenancy/fleet/fleet";
import { applyMigrations, planFleet } from "./tenancy/fleet/fleet-tasks";
import { Preparer } from "./tenancy/fleet/preparer";
import { Mover } from "./tenancy/moves/mover";
import { passWriteBarrier } from "./tenancy/moves/write-barrier";
import { tenancyJobs } from "./tenancy/tenancy-jobs";

export interface StartOptions {
  readonly config: Config;
  readonly log: PortalLogger;
  /** Where this node listens. */
  readonly url: string;
  /** The folder of the packages that ship with the portal. */
  readonly bundledFolder: string;
  /** A promise, so that Next can start while the database does. */
  readonly externals: Promise<ExternalsFor>;
  /** Ends the waiting for a database that does not answer. */
  readonly signal?: AbortSignal;
  /** Called at once, since a start that fails later must not lose the password. */
  onFirstAdministrator(generatedPassword: string): void;
}

/** Starts a node. If that fails, whatever had started is stopped again. */
export async function startPortal(options: StartOptions): Promise<Portal> {
  const undo = new UndoStack((error) => options.log.warn("Something failed to stop", { error }));
  try {
    return await wire(options, undo);
  } catch (error) {
    await undo.unwind();
    throw error;
  }
}

async function wire(options: StartOptions, undo: UndoStack): Promise<Portal> {
  const { config, log } = options;
  const groups = indexGroups(config.databases);
  const folder = await claimDataFolder(config.dataDir);
  undo.push(folder.release);
  const node = { id: folder.nodeId, url: options.url };
  const secret = await loadSecret(config);
  const sessionSecret = deriveKey(secret, "session").toString("base64url");

  const { host, pool, hostStrings } = await openDatabases(config, log, undo, options.signal);
  const { db } = host;
  const cipher = await openCipher(db, secret, config.previousSecret, "node");
  const password = await ensureHostAdministrator(db, config.adminEmail, config.adminPassword);
  if (password) options.onFirstAdministrator(password);
  const jobs = await JobEngine.open(host, node.id, log);
  undo.push(() => jobs.close());

  const currentGeneration = () => modules.current;
  const executor: Executor = new Executor({
    pool,
    log,
    currentGeneration,
    getTenant: (tenant) => getTenant(db, tenant),
    onBegin: async (sql, { principal: { tenant } }) =>
      tenant ? passWriteBarrier(db, sql, tenant) : undefined,
  });
  const router = new Router({ hostStrings, groups, cipher, executor });
  const preparer = new Preparer({
    db,
    pool,
    router,
    executor,
    log,
    requestWaitSeconds: config.migrations.requestWaitSeconds,
  });
  const locate = preparer.locate.bind(preparer);
  const receipts = new Receipts({ hostTarget: host.target, locate });
  const marketplace = new Marketplace(db);
  const { packages } = marketplace;
  const mover = new Mover({ host, pool, router, packages, cipher });
  const fleet = new Fleet({ db, router, preparer, tries: config.migrations });
  const sessions = new Sessions(db, config.signIn);
  const authenticator = new Authenticator(db, sessionSecret);
  const endpoints = portalEndpoints({ db, cipher, router, groups, packages, mover, marketplace, sessions });

  const registrations = [...executionRegistrations];
  router.register(createRegistry(registrations));
  const loader = new Loader({
    kinds: [
      permissionKind,
      pageKind,
      apiKind,
      menuKind(config.hostId),
      databaseKind({ db, pool, router, preparer, log }),
    ],
    registrations,
    log,
    timeoutSeconds: config.modules.loadTimeoutSeconds,
    externalsFor: await options.externals,
    runHook: (generation, moduleId, hook) =>
      executor.run({ principal: portalPrincipal(null), moduleId, generation }, ({ context }) =>
        hook(context),
      ),
  });
  const hostOptions: ModuleHostOptions = {
    db,
    node,
    loader,
    packages,
    log,
    folders: new ModuleFolders(config.dataDir),
    system: systemModules(endpoints).map(instantiateSystemModule),
    drainSeconds: config.modules.drainTimeoutSeconds,
  };
  const modules: ModuleHost = new ModuleHost(hostOptions);
  undo.push(() => withdrawNode(db, node.id));
  undo.push(() => modules.stop());
  await packages.addBundled(options.bundledFolder, log);
  await startModules(modules, hostOptions);

  await (config.migrations.seedOnStart
    ? applyMigrations(db)
    : addJob(db, planFleet, {}, { key: planFleet.name }));
  jobs.work(config.migrations.concurrency, tenancyJobs({ db, modules, executor, fleet, mover }));
  undo.push(() => jobs.stop());
  const runner = new OperationRunner({ ...hostOptions, target: host.target, host: modules, marketplace });
  const watchers = new Watchers(log);
  undo.push(() => watchers.stop());
  watchers.watch(modulesTopic, 5, () => modules.changes.run(() => modules.reconcile()));
  watchers.watch(operationsTopic, 5, () => runner.runQueued());
  watchers.watch("node", heartbeatSeconds, () => announceNode(db, node, modules.current));
  watchers.watch("workers", workerHeartbeatSeconds, () => jobs.heartbeat());
  watchers.watch("prune", 3600, () => sessions.prune());
  await watchers.listen(host);

  const authenticate = authenticator.forApi.bind(authenticator);
  const visitParts = { db, executor, endpoints, log, locate, maxDepth: config.api.maxDepth };
  return {
    config,
    log,
    host,
    modules,
    marketplace,
    executor,
    sessions,
    sessionSecret,
    cipher,
    authenticate,
    api: new ApiHandler({
      limits: config.api,
      executor,
      log,
      idempotency: new Idempotency(receipts, cipher),
      currentGeneration,
      authenticate,
    }),
    visit: async (request, headers) =>
      new Visit(visitParts, request, await authenticator.forSession(headers), headers),
    stop: () => undo.unwind(),
  };
}
