import type { ServiceResolver } from "../../sdk/services";
import { Disposables } from "./disposables";
import type { Registration } from "./registration";
import { Resolver, type ScopeState } from "./resolver";
import { type ExplainMissing, ServiceTable } from "./service-table";
import type { SingletonStore } from "./singleton-store";

export interface Scope {
  readonly services: ServiceResolver;
  /** Gives a scoped registration its value for this scope, in place of its factory's. */
  provide(registration: Registration, value: unknown): void;
  dispose(): Promise<void>;
}

/** An unchanging set of registrations. Changing the modules makes a new container on the same store. */
export class Container {
  private readonly table: ServiceTable;

  constructor(
    registrations: readonly Registration[],
    private readonly store: SingletonStore,
    explainMissing?: ExplainMissing,
  ) {
    this.table = new ServiceTable(registrations, explainMissing);
    store.open(this.table);
    const resolver = new Resolver(store, this.createState());
    for (const registration of registrations) if (registration.isEager) resolver.resolve(registration);
  }

  createScope(): Scope {
    const state = this.createState();
    return {
      services: new Resolver(this.store, state),
      provide: (registration, value) => state.instances.set(registration, value),
      dispose: () => {
        state.isDisposed = true;
        return state.disposables.dispose(this.store.report);
      },
    };
  }

  dispose(): Promise<void> {
    return this.store.close(this.table);
  }

  private createState(): ScopeState {
    return { table: this.table, instances: new Map(), disposables: new Disposables(), isDisposed: false };
  }
}
