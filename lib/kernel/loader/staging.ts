import { describeError } from "../../foundation/base/describe-error";
import type { Component } from "../../sdk/component";
import type { ModuleFiles } from "../packages/module-folders";
import type { Generation, LoadedComponent } from "./generation";
import { type Loader, withErrorContext } from "./loader";
import type { ModuleInstance } from "./module-instance";
import { orderComponents } from "./order-components";

export interface WantedModule {
  readonly id: string;
  readonly version: string;
  readonly revision: number;
  read(): Promise<ModuleFiles>;
}

export interface LoadFailure {
  readonly moduleId: string;
  readonly phase: "evaluate" | "order" | "configure" | "prepare" | "initialise";
  readonly reason: string;
  readonly error: unknown;
}

export interface Staged {
  /** The caller holds it, and either puts it in service or releases it. */
  readonly generation: Generation;
  readonly failures: readonly LoadFailure[];
  readonly waiting: ReadonlyMap<string, string[]>;
}

export interface StagingOptions {
  readonly base: Generation | undefined;
  readonly system: readonly ModuleInstance[];
  readonly wanted: readonly WantedModule[];
  /** Present for an operation. */
  readonly operation?: {
    /** The failure of one of these ends the staging at once, before anything more is migrated. */
    readonly essential: ReadonlySet<string>;
    report(step: string): Promise<void>;
  };
}

/** Brings up a set of modules beside the running ones. A module that fails drops out, with its dependents. */
export function stage(loader: Loader, options: StagingOptions): Promise<Staged> {
  return new Staging(loader, options).run();
}

class Staging {
  private readonly modules = new Map<string, ModuleInstance>();
  private readonly failures: LoadFailure[] = [];
  private order: LoadedComponent[] = [];
  private waiting = new Map<string, string[]>();
  private generation: Generation | undefined;

  constructor(
    private readonly loader: Loader,
    private readonly options: StagingOptions,
  ) {}

  async run(): Promise<Staged> {
    const { loader } = this;
    const { base, operation } = this.options;
    const isNew = ({ module }: LoadedComponent): boolean => base?.modules.get(module.id) !== module;
    await operation?.report("Load the code");
    await this.evaluate();
    this.sort();
    await this.forEach("configure", this.order.filter(isNew), (loaded) => loader.configure(loaded));
    this.generation = loader.createGeneration(this.configured());

    const firsts = [...new Map(this.order.filter(isNew).map((loaded) => [loaded.module, loaded])).values()];
    if (firsts.some(({ module }) => module.database)) await this.report("Migrate the database");
    await this.forEach("prepare", firsts, ({ module }) => this.prepare(module));
    if (firsts.length > 0) await this.report("Start");
    await this.forEach("initialise", this.order.filter(isNew), (loaded) =>
      loader.initialise(loaded, this.current),
    );
    return { generation: this.current, failures: this.failures, waiting: this.waiting };
  }

  private get current(): Generation {
    return this.generation as Generation;
  }

  private get isAbandoned(): boolean {
    return this.failures.some(({ moduleId }) => this.options.operation?.essential.has(moduleId));
  }

  private async report(step: string): Promise<void> {
    if (!this.isAbandoned) await this.options.operation?.report(step);
  }

  /** Re-evaluates a module when a dependency changes, so that it never outlives the instance that it started with. */
  private async evaluate(): Promise<void> {
    const { base, system, wanted } = this.options;
    const unchanged = new Set(system.map(({ id }) => id));
    for (const { id, version, revision } of wanted) {
      const running = base?.modules.get(id);
      if (running?.manifest.version === version && running.revision === revision) unchanged.add(id);
    }
    for (const module of system) this.modules.set(module.id, module);
    for (const { id, revision, read } of wanted) {
      const isKept = unchanged.has(id) && base?.requirementsOf(id).every((each) => unchanged.has(each));
      try {
        const kept = isKept ? base?.modules.get(id) : undefined;
        this.modules.set(id, kept ?? (await this.loader.evaluate(await read(), revision)));
      } catch (error) {
        this.fail(id, "evaluate", error);
      }
    }
  }

  private prepare(module: ModuleInstance): Promise<void> {
    return withErrorContext(
      `Module "${module.id}" ${module.manifest.version} failed to prepare its data`,
      async () => {
        const isOperation = this.options.operation !== undefined;
        for (const kind of this.loader.kinds) await kind.prepare?.(module, this.current, { isOperation });
      },
    );
  }

  private async forEach(
    phase: LoadFailure["phase"],
    components: readonly LoadedComponent[],
    work: (loaded: LoadedComponent) => Promise<void>,
  ): Promise<void> {
    for (const loaded of components) {
      const { id } = loaded.module;
      if (this.isAbandoned || !this.modules.has(id) || this.waiting.has(id)) continue;
      try {
        await work(loaded);
      } catch (error) {
        this.fail(id, phase, error);
        this.sort();
        const outgoing = this.generation;
        this.generation &&= this.loader.createGeneration(this.configured());
        outgoing?.release();
      }
    }
  }

  private configured(): LoadedComponent[] {
    return this.order.filter(({ module }) => module.registrations.size === module.components.length);
  }

  private fail(moduleId: string, phase: LoadFailure["phase"], error: unknown): void {
    this.modules.delete(moduleId);
    this.failures.push({ moduleId, phase, reason: describeError(error), error });
  }

  private sort(): void {
    const { order, broken, waiting } = orderComponents([...this.modules.values()]);
    this.waiting = waiting;
    this.order = order.map((key) => {
      const [moduleId = "", componentId] = key.split("/");
      const module = this.modules.get(moduleId) as ModuleInstance;
      return { module, component: module.components.find(({ id }) => id === componentId) as Component };
    });
    for (const [id, reason] of broken) this.fail(id, "order", new Error(reason));
  }
}
