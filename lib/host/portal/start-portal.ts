import { ApiHandler } from "../../features/api/api-handler";
import { apiKind } from "../../features/api/api-routes";
import { Idempotency } from "../../features/api/idempotency";
import { createAudit } from "../../features/audit";
import { ensureHostAdministrator } from "../../features/auth/accounts";
import { Authenticator } from "../../features/auth/authenticator";
import { Sessions } from "../../features/auth/sessions";
import { SingleSignOn } from "../../features/auth/single-sign-on";
import { createTenancy } from "../../features/databases";
import { indexGroups } from "../../features/databases/choose-connection";
import { Receipts } from "../../features/databases/receipts";
import { createWriteBarrier } from "../../features/databases/write-barrier";
import { createEmail } from "../../features/email";
import { createEvents, type EventsFeature } from "../../features/events";
import { createIntegration } from "../../features/integration";
import { serveContract } from "../../features/integration/serve-contract";
import { Marketplace } from "../../features/marketplace/marketplace";
import { recordOperation } from "../../features/marketplace/record-operation";
import { menuKind } from "../../features/navigation/menu-kind";
import { createOutbound } from "../../features/outbound";
import { pageKind } from "../../features/pages/page-kind";
import { createSettings } from "../../features/settings/settings-endpoints";
import { deriveKey } from "../../foundation/base/cipher";
import type { PortalLogger } from "../../foundation/base/logger";
import { UndoStack } from "../../foundation/base/undo-stack";
import { claimDataFolder, loadSecret } from "../../foundation/config/data-folder";
import type { Config } from "../../foundation/config/load-config";
import { Watchers } from "../../foundation/data/notifications";
import { openCipher } from "../../foundation/data/open-cipher";
import { JobEngine } from "../../foundation/jobs/job-engine";
import { announceWait } from "../../kernel/announce-wait";
import { createRegistry } from "../../kernel/container/registration";
import { permissionKind } from "../../kernel/execution/check-access";
import { Executor, executionRegistrations } from "../../kernel/execution/executor";
import { getTenant } from "../../kernel/execution/find-tenant";
import { portalPrincipal } from "../../kernel/execution/principal";
import { Visit } from "../../kernel/execution/request-scope";
import type { Core, Feature } from "../../kernel/feature";
import { Loader } from "../../kernel/loader/loader";
import { type ExternalsFor, instantiateSystemModule } from "../../kernel/loader/module-instance";
import { ModuleHost, type ModuleHostOptions } from "../../kernel/modules/module-host";
import { reportingToAuthors } from "../../kernel/modules/report-to-author";
import { runModules } from "../../kernel/modules/run-modules";
import { openDatabases } from "../../kernel/open-databases";
import { ModuleFolders } from "../../kernel/packages/module-folders";
import { portalEndpoints } from "./features";
import type { Portal } from "./portal";
import { systemModules } from "./system-modules";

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
  const { config } = options;
  const groups = indexGroups(config.databases);
  const folder = await claimDataFolder(config.dataDir);
  undo.push(folder.release);
  const node = { id: folder.nodeId, url: options.url };
  const secret = await loadSecret(config);
  const sessionSecret = deriveKey(secret, "session").toString("base64url");

  const { host, pool, hostStrings } = await openDatabases(config, options.log, undo, options.signal);
  const { db } = host;
  const log = reportingToAuthors(options.log, db, () => modules.current);
  const cipher = await openCipher(db, secret, config.previousSecret, "node");
  const password = await ensureHostAdministrator(db, config.adminEmail, config.adminPassword);
  if (password) options.onFirstAdministrator(password);
  const jobs = await announceWait(log, "the job queue", JobEngine.open(host, node.id, log), host.target);
  undo.push(() => jobs.close());

  // The features.
  const executor: Executor = new Executor({
    pool,
    log,
    currentGeneration: () => modules.current,
    getTenant: (tenant) => getTenant(db, tenant),
    gateFor: createWriteBarrier(db),
    onWritten: (target) => events.relay.touch(target),
    audited: (call, perform) => audit.audited(call, perform),
  });
  const watchers = new Watchers(log);
  const publicUrl = config.publicUrl ?? options.url;
  const core: Core = {
    config,
    log,
    host,
    db,
    pool,
    cipher,
    executor,
    watchers,
    publicUrl,
    modules: () => modules,
  };
  const marketplace = new Marketplace(db, config);
  const { packages } = marketplace;
  const tenancy = createTenancy(core, {
    hostStrings,
    groups,
    packages,
    jobs,
    emptyOutbox: (target) => events.relay.empty(target),
  });
  const { locate, listDatabases } = tenancy;
  const receipts = new Receipts({ hostTarget: host.target, locate });
  const audit = createAudit(core, () => events.relay.flush());
  const events: EventsFeature = await createEvents(core, {
    jobs,
    receipts,
    locate,
    listDatabases,
    auditSinks: audit.sinks,
  });
  undo.push(() => events.close());
  const settings = createSettings(core);
  const outbound = createOutbound(core);
  const email = createEmail(core, settings.store, outbound);
  const sessions = new Sessions(db, config.signIn);
  const sso = new SingleSignOn(db, settings.store, sessions, outbound);
  const features: Feature[] = [
    tenancy,
    audit,
    events,
    createIntegration(core, locate),
    settings,
    outbound,
    email,
  ];
  const endpoints = portalEndpoints({
    db,
    marketplace,
    sessions,
    sso,
    tenancy,
    events,
    audit,
    settings,
    email,
  });

  // The modules.
  const registrations = [...executionRegistrations];
  for (const feature of features) feature.register?.(createRegistry(registrations));
  const loader = new Loader({
    kinds: [
      permissionKind,
      pageKind,
      apiKind,
      menuKind(config.hostId),
      ...features.flatMap(({ kinds = [] }) => kinds),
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
    system: systemModules(endpoints, email.job).map(instantiateSystemModule),
    drainSeconds: config.modules.drainTimeoutSeconds,
  };
  const modules: ModuleHost = new ModuleHost(hostOptions);
  await packages.addBundled(options.bundledFolder, log);
  const running = runModules(
    { ...hostOptions, target: host.target, host: modules, marketplace, onFinished: recordOperation },
    watchers,
    undo,
  );
  await announceWait(log, "modules to migrate and start", running, host.target);

  // Background work, which stops before the modules do.
  for (const feature of features) undo.push(() => feature.stop?.());
  undo.push(() => Promise.all([watchers.stop(), jobs.stop()]));
  for (const feature of features) await feature.start?.();
  jobs.watch(watchers);
  watchers.watch("prune", 3600, () => sessions.prune());
  await watchers.listen(host);

  const authenticator = new Authenticator(db, sessionSecret);
  const authenticate = authenticator.forApi.bind(authenticator);
  const visitParts = { db, executor, endpoints, log, locate, maxDepth: config.api.maxDepth };
  return {
    config,
    log,
    host,
    pool,
    cipher,
    executor,
    modules,
    marketplace,
    relay: events.relay,
    sessions,
    sso,
    sessionSecret,
    authenticate,
    api: new ApiHandler({
      limits: config.api,
      executor,
      log,
      idempotency: new Idempotency(receipts, cipher),
      currentGeneration: () => modules.current,
      authenticate,
    }),
    serveContract: (request, origin) => serveContract(core, request, origin),
    visit: async (request, headers) =>
      new Visit(visitParts, request, await authenticator.forSession(headers), headers),
    stop: () => undo.unwind(),
  };
}
