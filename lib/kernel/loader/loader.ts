import { describeError, errorCode } from "../../foundation/base/describe-error";
import { moduleSourceLocation } from "../../foundation/base/map-stack";
import { withTimeout } from "../../foundation/base/with-timeout";
import type { Context, Logger } from "../../sdk/context";
import { createRegistry, type Registration, registrationOf } from "../container/registration";
import { SingletonStore } from "../container/singleton-store";
import type { ModuleFiles } from "../packages/module-folders";
import { type ContributionKind, checkIds } from "./contribution-kind";
import { callInterruptibly } from "./evaluate-bundle";
import { Generation, type LoadedComponent } from "./generation";
import { type ExternalsFor, evaluateModule, type ModuleInstance } from "./module-instance";

export interface LoaderOptions {
  readonly timeoutSeconds: number;
  readonly log: Logger;
  readonly externalsFor: ExternalsFor;
  /** Runs a lifecycle hook on the host side, in a unit of work. */
  runHook(generation: Generation, moduleId: string, hook: (context: Context) => Promise<void>): Promise<void>;
}

/** Takes a module through each phase of its life, within a time limit, and names the phase when one fails. */
export class Loader {
  readonly kinds: ContributionKind[] = [];
  private readonly registrations: Registration[] = [];
  private readonly singletons: SingletonStore;
  /** Generations that have not retired. A module runs for as long as one of them has it. */
  private readonly live = new Set<Generation>();

  constructor(private readonly options: LoaderOptions) {
    this.singletons = new SingletonStore((error) =>
      options.log.error("A service failed to dispose", { error }),
    );
  }

  /** Adds contribution kinds, and portal services that modules may override. Call it before loading any module. */
  add({
    kinds = [],
    registrations,
  }: {
    kinds?: readonly ContributionKind[];
    registrations: readonly Registration[];
  }): void {
    this.kinds.push(...kinds);
    this.registrations.push(...registrations);
  }

  evaluate(files: ModuleFiles, revision: number): Promise<ModuleInstance> {
    const { id, version } = files.manifest;
    return withErrorContext(`Module "${id}" ${version} failed to load`, () =>
      this.inTime(() => {
        const module = evaluateModule(files, revision, this.options.externalsFor);
        checkIds(
          "component",
          module.components.map((component) => component.id),
        );
        for (const kind of this.kinds) kind.check?.(module);
        return module;
      }),
    );
  }

  async configure(loaded: LoadedComponent): Promise<void> {
    const { module, component } = loaded;
    const isFirst = module.registrations.size === 0;
    const registrations = isFirst ? module.exportedServices.map(registrationOf) : [];
    const services = createRegistry(registrations);
    await withErrorContext(failureIn(loaded, "configureServices"), () =>
      this.inTime(() => {
        for (const kind of this.kinds) kind.configure?.(component, module, services);
        return component.configureServices?.({ services });
      }),
    );
    module.registrations.set(component, [...registrations]);
  }

  async initialise(loaded: LoadedComponent, generation: Generation): Promise<void> {
    await this.runHook(loaded, generation, "onApplicationInitialization");
    loaded.module.initialised.add(loaded.component);
  }

  createGeneration(components: readonly LoadedComponent[]): Generation {
    const { registrations } = this;
    const retire = (retiring: Generation): Promise<void> => this.retire(retiring);
    const generation = new Generation(components, { registrations, singletons: this.singletons, retire });
    // Opening a container now lets it take over the singletons of the generation that it follows.
    generation.containerFor();
    this.live.add(generation);
    return generation;
  }

  private async retire(generation: Generation): Promise<void> {
    this.live.delete(generation);
    const isInUse = (module: ModuleInstance): boolean =>
      [...this.live].some((each) => each.modules.get(module.id) === module);
    const ending = generation.components.filter(
      ({ module, component }) => !isInUse(module) && module.initialised.delete(component),
    );
    for (const loaded of ending.reverse()) {
      await this.runHook(loaded, generation, "onApplicationShutdown").catch((error: unknown) =>
        this.options.log.error("A module failed to shut down", { module: loaded.module.id, error }),
      );
    }
  }

  private async runHook(
    loaded: LoadedComponent,
    generation: Generation,
    hook: "onApplicationInitialization" | "onApplicationShutdown",
  ): Promise<void> {
    const { module, component } = loaded;
    if (!component[hook]) return;
    await withErrorContext(failureIn(loaded, hook), () =>
      this.options.runHook(generation, module.id, (context) => this.inTime(() => component[hook]?.(context))),
    );
  }

  private async inTime<T>(work: () => T | Promise<T>): Promise<T> {
    const { timeoutSeconds } = this.options;
    const tooSlow = (): Error =>
      new Error(`It did not finish within ${timeoutSeconds} s (modules.loadTimeoutSeconds).`);
    try {
      return await withTimeout(
        callInterruptibly(work, timeoutSeconds * 1000),
        timeoutSeconds * 1000,
        tooSlow,
      );
    } catch (error) {
      throw errorCode(error) === "ERR_SCRIPT_EXECUTION_TIMEOUT" ? tooSlow() : error;
    }
  }
}

function failureIn({ module, component }: LoadedComponent, phase: string): string {
  return `Component "${module.id}/${component.id}" ${module.manifest.version} failed in ${phase}`;
}

/** Puts the subject in front of the real cause, and keeps the cause's stack for the log. */
export async function withErrorContext<T>(subject: string, work: () => Promise<T>): Promise<T> {
  try {
    return await work();
  } catch (cause) {
    const place = cause instanceof Error ? moduleSourceLocation(cause.stack ?? "") : undefined;
    const error = new Error(`${subject}: ${describeError(cause)}${place ? ` (${place})` : ""}`, { cause });
    const frames =
      cause instanceof Error ? cause.stack?.split("\n").filter((line) => /^\s+at /.test(line)) : undefined;
    if (frames) error.stack = [error.message, ...frames].join("\n");
    throw error;
  }
}
