import type { ServiceResolver, Token } from "../../sdk/services";
import type { Disposables } from "./disposables";
import { type Registration, slotOf } from "./registration";
import type { ServiceTable } from "./service-table";
import { Singleton, type SingletonStore } from "./singleton-store";

export interface ScopeState {
  readonly table: ServiceTable;
  readonly instances: Map<Registration, unknown>;
  readonly disposables: Disposables;
  isDisposed: boolean;
}

/** Resolves on behalf of a scope or of a singleton, which then owns the transients that are made. */
export class Resolver implements ServiceResolver {
  /** The registrations being built, outermost first. Empty again once the factory has returned. */
  private building: readonly Registration[] = [];

  constructor(
    private readonly store: SingletonStore,
    private readonly owner: ScopeState | Singleton,
    /** Set while a singleton is being built. Afterwards it must not keep an old container alive. */
    private pinnedTable?: ServiceTable,
  ) {}

  readonly get = <T>(token: Token<T>): T => {
    const [registration] = this.lookup(token, false);
    if (!registration) {
      throw (
        this.table.explainMissing?.(slotOf(token)) ??
        new Error(
          `No service is registered for ${slotOf(token)}. If it is the module's own, register it or list it in a component. Otherwise enable the module that provides it, or use find() if it is optional.`,
        )
      );
    }
    return this.resolve(registration) as T;
  };

  readonly find = <T>(token: Token<T>): T | undefined => {
    const [registration] = this.lookup(token, false);
    return registration && (this.resolve(registration) as T);
  };

  readonly getAll = <T>(token: Token<T>): T[] =>
    this.lookup(token, true).map((registration) => this.resolve(registration) as T);

  readonly keysOf = ({ id }: Token<unknown>): string[] => {
    const keys = this.table.keysOf(id);
    this.remember(`keys ${id}`, (table) => JSON.stringify(table.keysOf(id)) === JSON.stringify(keys));
    return keys;
  };

  readonly lazy = <T>(token: Token<T>): (() => T) => {
    for (const registration of this.lookup(token, false)) this.refuseCapture(registration);
    let made: { value: T } | undefined;
    return () => {
      made ??= { value: this.get(token) };
      return made.value;
    };
  };

  resolve(registration: Registration): unknown {
    if (this.building.includes(registration)) {
      const path = [...this.building.slice(this.building.indexOf(registration)), registration];
      throw new Error(`Services depend on each other: ${path.map(nameOf).join(" → ")}. Use lazy() for one.`);
    }
    this.refuseCapture(registration);
    const lifetime = this.table.lifetimeOf(registration);
    if (lifetime === "singleton") return this.resolveSingleton(registration);
    if (lifetime === "transient" || this.owner instanceof Singleton) return this.build(registration);
    const { instances } = this.owner;
    if (!instances.has(registration)) instances.set(registration, this.build(registration));
    return instances.get(registration);
  }

  private get table(): ServiceTable {
    const { owner } = this;
    if (owner instanceof Singleton) {
      const table = this.pinnedTable ?? this.store.tableFor(owner);
      if (table) return table;
    } else if (!owner.isDisposed) {
      return owner.table;
    }
    throw new Error("These services have been disposed. Use context.asTenant() for work that runs later.");
  }

  private lookup(token: Token<unknown>, wantsAll: boolean): readonly Registration[] {
    const slot = slotOf(token);
    const pick = (table: ServiceTable): readonly Registration[] =>
      table.lookup(slot).slice(wantsAll ? 0 : -1);
    const found = pick(this.table);
    this.remember(`${wantsAll} ${slot}`, (table) => {
      const other = pick(table);
      return other.length === found.length && other.every((each, index) => each === found[index]);
    });
    return found;
  }

  private remember(question: string | Registration, check: (table: ServiceTable) => boolean): void {
    if (this.owner instanceof Singleton) this.owner.checks.set(question, check);
  }

  private refuseCapture(registration: Registration): void {
    if (this.owner instanceof Singleton && this.table.lifetimeOf(registration) === "scoped") {
      throw new Error(
        `The singleton ${nameOf(this.owner.registration)} cannot use the scoped service ${nameOf(registration)}: it would keep one request's instance for ever. Make it scoped, or pass the service as an argument.`,
      );
    }
  }

  private resolveSingleton(registration: Registration): unknown {
    const { table } = this;
    const singleton = this.store.find(registration, table) ?? this.buildSingleton(registration, table);
    if (this.owner instanceof Singleton) this.owner.dependencies.add(singleton);
    return singleton.value;
  }

  private buildSingleton(registration: Registration, table: ServiceTable): Singleton {
    const singleton = new Singleton(registration);
    const resolver = new Resolver(this.store, singleton, table);
    resolver.building = this.building;
    try {
      singleton.value = resolver.build(registration);
    } catch (error) {
      void singleton.disposables.dispose(this.store.report);
      throw error;
    }
    resolver.building = [];
    resolver.pinnedTable = undefined;
    this.store.add(singleton);
    return singleton;
  }

  private build(registration: Registration): unknown {
    const outer = this.building;
    this.building = [...outer, registration];
    try {
      const inner = this.table.innerOf(registration);
      if (inner) this.remember(registration, (table) => table.innerOf(registration) === inner);
      const service = registration.create(this, inner && this.resolve(inner));
      this.owner.disposables.track(service);
      return service;
    } finally {
      this.building = outer;
    }
  }
}

function nameOf(registration: Registration): string {
  return registration.slots.join(", ");
}
