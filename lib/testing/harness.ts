import { existsSync } from "node:fs";
import { mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { sql } from "drizzle-orm";
import type { z } from "zod";
import { indexGroups } from "../features/databases";
import { isFinished, type Operation, operationRequestSchema } from "../features/marketplace";
import { changeConnections } from "../features/moves";
import { createTenant } from "../features/tenancy";
import { createLogger } from "../foundation/base/logger";
import { portalRoot } from "../foundation/base/portal-package";
import { loadConfig } from "../foundation/config/load-config";
import { outboxTable } from "../foundation/data/outbox";
import type { Portal } from "../host/portal/portal";
import { startPortal } from "../host/portal/start-portal";
import type { Tenant } from "../sdk/context";
import { buildModule } from "../toolchain/build-module";
import { packFiles } from "../toolchain/pack-files";
import { plainExternals } from "../toolchain/plain-externals";
import type { Caller, CallerOptions } from "./caller";
import { createCaller } from "./create-caller";
import { openTestServer, type TestServer } from "./test-server";

export interface HarnessOptions {
  /** What portico.config.json would hold. */
  readonly config?: Readonly<Record<string, unknown>>;
  readonly env?: Readonly<Record<string, string>>;
}

const patienceMs = 60_000;

/** A whole portal in this process, without Next, on a database and a data folder of its own. */
export class Harness {
  /** The log, one JSON line each. */
  readonly logged: string[] = [];
  private running: Portal | undefined;

  private constructor(
    readonly folder: string,
    readonly server: TestServer,
    readonly databaseUrl: string,
    private options: HarnessOptions,
  ) {}

  static async start(options: HarnessOptions = {}): Promise<Harness> {
    const server = await openTestServer();
    const folder = await mkdtemp(join(tmpdir(), "portico-test-"));
    const harness = new Harness(folder, server, options.env?.DATABASE_URL ?? server.newDatabase(), options);
    await harness.restart().catch(async (error: unknown) => {
      await harness.stop();
      throw error;
    });
    return harness;
  }

  get portal(): Portal {
    if (!this.running) throw new Error("The test portal has stopped.");
    return this.running;
  }

  async restart(changes: HarnessOptions = {}): Promise<void> {
    await this.halt();
    this.options = {
      config: { ...this.options.config, ...changes.config },
      env: { ...this.options.env, ...changes.env },
    };
    const file = { migrations: { minWaitSeconds: 0, maxWaitSeconds: 0.1 }, ...this.options.config };
    await writeFile(join(this.folder, "portico.config.json"), JSON.stringify(file));
    const config = await loadConfig(this.folder, { DATABASE_URL: this.databaseUrl, ...this.options.env });
    this.running = await startPortal({
      config,
      log: createLogger("info", { write: (line) => void this.logged.push(line) }),
      url: "http://localhost",
      bundledFolder: join(portalRoot, "dist", "modules"),
      externals: Promise.resolve(plainExternals),
      onFirstAdministrator: () => {},
    });
  }

  /** A package, a module's folder, a .tgz file, or the id of a bundled module. */
  async install(source: string | Buffer): Promise<Operation> {
    if (typeof source === "string" && !/[./\\]/.test(source))
      return this.operate({ kind: "install", moduleId: source });
    const isFolder = typeof source === "string" && existsSync(join(source, "manifest.json"));
    const archive =
      typeof source !== "string" ? source : isFolder ? await packFolder(source) : await readFile(source);
    const { packages } = this.portal;
    const { manifest } = await packages.add(archive, "upload", async ({ manifest: { id, version } }) => {
      // A first-party module's test is of its source, and not of the copy that was last bundled.
      if (isFolder && (await packages.find(id, version))?.outcome === "untried")
        await packages.remove(id, version);
    });
    return this.operate({
      kind: "install",
      moduleId: manifest.id,
      version: manifest.version,
      allowUnsigned: true,
    });
  }

  /** Rejects with the cause if the operation fails. */
  async operate(request: z.input<typeof operationRequestSchema>): Promise<Operation> {
    const { marketplace } = this.portal.features.marketplace;
    const { id } = await marketplace.request(operationRequestSchema.parse(request), "Test");
    await until("the operation", async () => isFinished(await marketplace.operations.get(id)));
    const operation = await marketplace.operations.get(id);
    if (operation.error !== null) throw new Error(operation.error);
    return operation;
  }

  async createTenant(name: string, { ownDatabase = false } = {}): Promise<Tenant> {
    const { host, cipher, config } = this.portal;
    const { id } = await createTenant(host.db, { name, adminEmail: "admin@example.com" });
    if (ownDatabase) {
      await changeConnections({ db: host.db, cipher, groups: indexGroups(config.databases) }, id, {
        strings: { Default: this.server.newDatabase() },
        data: "start-empty",
        replaceExisting: false,
        keepSharedRows: false,
      });
    }
    return { id, name };
  }

  as(options: CallerOptions = {}): Promise<Caller> {
    return createCaller(() => this.portal, options);
  }

  /** Waits until no background work is running or due within two seconds. */
  settle(): Promise<void> {
    const due = sql`select 1 from graphile_worker.jobs where attempts < max_attempts and run_at < now() + interval '2 seconds' or locked_at is not null
      union all select 1 from "Sys_Deliveries" where status = 'pending' and ("runAt" < now() + interval '2 seconds' or "leasedBy" is not null)
      union all select 1 from ${sql.raw(outboxTable)} limit 1`;
    const isQuiet = async (): Promise<boolean> => {
      await this.portal.features.outbox.relay.flush();
      return (
        (await this.portal.host.db.execute(due)).length === 0 && this.portal.features.outbox.relay.isIdle
      );
    };
    return until("background work", isQuiet);
  }

  async halt(): Promise<void> {
    await this.running?.stop();
    this.running = undefined;
  }

  async stop(): Promise<void> {
    await this.halt();
    await this.server.stop();
    await rm(this.folder, { recursive: true, force: true });
  }
}

async function packFolder(folder: string): Promise<Buffer> {
  return packFiles((await buildModule(resolve(folder))).files);
}

async function until(what: string, isDone: () => Promise<boolean>): Promise<void> {
  for (const deadline = Date.now() + patienceMs; !(await isDone()); await sleep(15)) {
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what} after ${patienceMs / 1000} s.`);
  }
}
