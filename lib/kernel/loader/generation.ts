import type { Component } from "../../sdk/component";
import { Container } from "../container/container";
import type { Registration } from "../container/registration";
import type { SingletonStore } from "../container/singleton-store";
import { loaderErrors } from "./errors";
import type { ModuleInstance } from "./module-instance";
import { needsOf, reachableFrom } from "./order-components";

export interface LoadedComponent {
  readonly module: ModuleInstance;
  readonly component: Component;
}

export interface GenerationParts {
  /** The portal's own services, which modules' registrations follow and so can replace. */
  readonly registrations: readonly Registration[];
  readonly singletons: SingletonStore;
  /** Runs when the last holder has let go, before the services are disposed. */
  retire(generation: Generation): Promise<void>;
}

/** An unchanging set of running modules. A request holds the one that it began with until it ends. */
export class Generation {
  readonly modules: ReadonlyMap<string, ModuleInstance>;
  readonly retired: Promise<void>;
  private readonly containers = new Map<string, Container>();
  private readonly derived = new Map<unknown, unknown>();
  private holders = 1;
  private beginRetiring: (() => void) | undefined;

  /** A new generation starts with one hold, which its creator must release. `components` are in load order. */
  constructor(
    readonly components: readonly LoadedComponent[],
    private readonly parts: GenerationParts,
  ) {
    this.modules = new Map(components.map(({ module }) => [module.id, module]));
    this.retired = new Promise<void>((resolve) => {
      this.beginRetiring = resolve;
    }).then(async () => {
      await parts.retire(this);
      for (const container of this.containers.values()) await container.dispose();
    });
  }

  hold(): this {
    this.holders += 1;
    return this;
  }

  release(): void {
    this.holders -= 1;
    if (this.holders === 0) this.retire();
  }

  /** Stops waiting for the holders that are left. */
  retire(): void {
    this.beginRetiring?.();
  }

  /** Computes something from this set of modules once, such as a table of routes. */
  derive<T>(compute: (generation: Generation) => T): T {
    if (!this.derived.has(compute)) this.derived.set(compute, compute(this));
    return this.derived.get(compute) as T;
  }

  /** Every module that one needs, directly or not. */
  requirementsOf(id: string): readonly string[] {
    return this.derive(requirements).get(id) ?? [];
  }

  /** The module, unless it or one that it needs is among those switched off. */
  find(id: string, switchedOff: readonly string[] = []): ModuleInstance | undefined {
    const isOff = switchedOff.some((off) => off === id || this.requirementsOf(id).includes(off));
    return isOff ? undefined : this.modules.get(id);
  }

  componentsFor(switchedOff: readonly string[] = []): LoadedComponent[] {
    return this.components.filter(({ module }) => this.find(module.id, switchedOff));
  }

  containerFor(switchedOff: readonly string[] = []): Container {
    const key = switchedOff
      .filter((id) => this.modules.has(id))
      .sort()
      .join();
    const container = this.containers.get(key) ?? this.createContainer(switchedOff);
    this.containers.set(key, container);
    return container;
  }

  private createContainer(switchedOff: readonly string[]): Container {
    const own = this.componentsFor(switchedOff).flatMap(
      ({ module, component }) => module.registrations.get(component) ?? [],
    );
    return new Container([...this.parts.registrations, ...own], this.parts.singletons, (slot) =>
      this.explainMissing(slot),
    );
  }

  /** A service that some module has, and a container lacks, belongs to a module that is switched off there. */
  private explainMissing(slot: string): Error | undefined {
    const owner = this.components.find(({ module, component }) =>
      module.registrations.get(component)?.some(({ slots }) => slots.includes(slot)),
    );
    return owner && loaderErrors.ModuleSwitchedOff({ name: owner.module.manifest.name });
  }
}

function requirements({ modules }: Generation): Map<string, string[]> {
  const needs = new Map([...modules].map(([id, module]) => [id, needsOf(module)]));
  return new Map([...needs.keys()].map((id) => [id, reachableFrom(id, (each) => needs.get(each) ?? [])]));
}
