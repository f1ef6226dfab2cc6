import { SerialQueue } from "../../foundation/base/serial-queue";
import type { HostDb } from "../../foundation/data/host-database";
import type { Logger } from "../../sdk/context";
import type { Generation } from "../loader/generation";
import type { Generations } from "../loader/generations";
import type { Loader } from "../loader/loader";
import type { ModuleInstance } from "../loader/module-instance";
import { type Staged, type StagingOptions, stage, type WantedModule } from "../loader/staging";
import type { ModuleFolders } from "../packages/module-folders";
import type { PackageStore } from "../packages/package-store";
import { amendInstalled, type InstalledModule, listInstalled, listWanted } from "./installed-modules";
import { announceNode, isServedElsewhere, type NodeIdentity } from "./nodes";

export interface ModuleHostOptions {
  readonly db: HostDb;
  readonly node: NodeIdentity;
  readonly loader: Loader;
  readonly packages: PackageStore;
  readonly folders: ModuleFolders;
  readonly generations: Generations;
  readonly drainSeconds: number;
  readonly log: Logger;
}

type Row = Pick<InstalledModule, "id" | "version" | "revision" | "state" | "isEnabled" | "isSystem">;

const retryMs = 15_000;

/** The modules that this node runs. It follows `Sys_Modules`, and swaps without dropping a request. */
export class ModuleHost {
  /** Changes of the running set happen one at a time. */
  readonly changes = new SerialQueue();
  private system: readonly ModuleInstance[] = [];
  /** The wanted set that the newest generation was made for. */
  private reconciledTo = "";
  /** When to try again a module that failed on this node alone. */
  private retryAt = Number.POSITIVE_INFINITY;
  private readonly draining = new Set<Promise<void>>();

  constructor(private readonly options: ModuleHostOptions) {}

  /** The host's own, for what concerns the whole node. Hold it before awaiting anything, or it may retire meanwhile. */
  get current(): Generation {
    return this.options.generations.forTenant(null);
  }

  private get generation(): Generation | undefined {
    return this.options.generations.newest;
  }

  /** Loads the first generation. Call it in `changes`. */
  start(system: readonly ModuleInstance[]): Promise<void> {
    this.system = system;
    return this.reconcile();
  }

  /** Makes this node match the table. Call it in `changes`. */
  async reconcile(): Promise<void> {
    const { db, node, log } = this.options;
    if (this.generation && (await this.isUpToDate())) return;
    const rows = await listInstalled(db);
    const staged = await this.stage(rows);
    this.swap(staged.generation, rows);
    for (const { moduleId, reason, error } of staged.failures) {
      const row = rows.find(({ id }) => id === moduleId);
      if (!row || row.isSystem) throw error;
      log.error(reason, { module: moduleId, error });
      // If another node runs this version, the fault is local: retry here rather than mark it as failed for all.
      if (await isServedElsewhere(db, node.id, row.id, row.version)) this.retryAt = Date.now() + retryMs;
      else await amendInstalled(db, row, { state: "Error", reason });
    }
    await recordWaiting(db, rows, staged);
    await announceNode(db, node, staged.generation);
  }

  /** For a job, which may have been queued by a node that is ahead of this one. */
  async withLatest<T>(work: (generation: Generation) => Promise<T>): Promise<T> {
    if (!(await this.isUpToDate())) await this.changes.run(() => this.reconcile());
    const generation = this.current.hold();
    try {
      return await work(generation);
    } finally {
      generation.release();
    }
  }

  stage(rows: readonly Row[], operation?: StagingOptions["operation"]): Promise<Staged> {
    const {
      system,
      options: { loader },
    } = this;
    const wanted = rows.filter(shouldRun).map((row) => this.wanted(row));
    return stage(loader, { base: this.generation, system, wanted, operation });
  }

  /** New requests get `next`. The old set shuts down after its last request, or after the time limit. */
  swap(next: Generation, rows: readonly Row[]): void {
    const previous = this.options.generations.replace(next);
    this.reconciledTo = keyOf(rows);
    this.retryAt = Number.POSITIVE_INFINITY;
    if (previous) this.drain(previous);
  }

  async stop(): Promise<void> {
    await this.changes.idle();
    await Promise.all(this.draining);
    if (this.generation) this.drain(this.generation);
    await Promise.all(this.draining);
  }

  private async isUpToDate(): Promise<boolean> {
    return Date.now() < this.retryAt && keyOf(await listWanted(this.options.db)) === this.reconciledTo;
  }

  private drain(generation: Generation): void {
    const timer = setTimeout(() => generation.retire(), this.options.drainSeconds * 1000);
    const drained: Promise<void> = generation.retired.finally(() => {
      clearTimeout(timer);
      this.draining.delete(drained);
    });
    this.draining.add(drained);
    generation.release();
  }

  private wanted({ id, version, revision }: Row): WantedModule {
    const { folders, packages } = this.options;
    const running = this.generation?.modules.get(id);
    // A new revision of the same version is a repair, which every node makes from the stored package.
    const isRepair = running?.manifest.version === version && running.revision !== revision;
    const read: WantedModule["read"] = async () => {
      if (isRepair || folders.statusOf(id, version) !== "present")
        await folders.unpack(await packages.open(id, version));
      return folders.read(id, version);
    };
    return { id, version, revision, read };
  }
}

function shouldRun(row: Row): boolean {
  return !row.isSystem && row.isEnabled && row.state === "Ready";
}

function keyOf(rows: readonly Row[]): string {
  return JSON.stringify(rows.filter(shouldRun).map(({ id, version, revision }) => [id, version, revision]));
}

export async function recordWaiting(
  db: HostDb,
  rows: readonly InstalledModule[],
  { waiting }: Staged,
): Promise<void> {
  for (const row of rows) {
    const waitingFor = waiting.get(row.id) ?? [];
    if (waitingFor.join() !== row.waitingFor.join()) await amendInstalled(db, row, { waitingFor });
  }
}
