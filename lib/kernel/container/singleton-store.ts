import { Disposables, type ErrorReporter } from "./disposables";
import type { Registration } from "./registration";
import type { ServiceTable } from "./service-table";

/** A singleton, with what it was built from. */
export class Singleton {
  value: unknown;
  readonly disposables = new Disposables();
  /** Each check repeats one of the singleton's lookups on another table, and returns whether the result is the same. */
  readonly checks = new Map<string | Registration, (table: ServiceTable) => boolean>();
  readonly dependencies = new Set<Singleton>();

  constructor(readonly registration: Registration) {}

  /** Whether building it from this table would give the same thing. */
  fits(table: ServiceTable, visited = new Set<Singleton>()): boolean {
    if (visited.has(this)) return true;
    visited.add(this);
    return (
      table.has(this.registration) &&
      [...this.checks.values()].every((check) => check(table)) &&
      [...this.dependencies].every((dependency) => dependency.fits(table, visited))
    );
  }
}

/**
 * Singletons outlive containers. A change of modules makes a new container, which takes over each
 * singleton that the change does not touch. A singleton ends when no open container can use it.
 */
export class SingletonStore {
  private readonly tables = new Set<ServiceTable>();
  private singletons: Singleton[] = [];

  constructor(readonly report: ErrorReporter) {}

  open(table: ServiceTable): void {
    this.tables.add(table);
  }

  add(singleton: Singleton): void {
    this.singletons.push(singleton);
  }

  find(registration: Registration, table: ServiceTable): Singleton | undefined {
    return this.singletons.find((each) => each.registration === registration && each.fits(table));
  }

  /** An open table that a singleton's later lookups can use. */
  tableFor(singleton: Singleton): ServiceTable | undefined {
    return [...this.tables].find((table) => singleton.fits(table));
  }

  async close(table: ServiceTable): Promise<void> {
    this.tables.delete(table);
    const unused = new Set(this.singletons.filter((singleton) => !this.tableFor(singleton)));
    this.singletons = this.singletons.filter((singleton) => !unused.has(singleton));
    for (const singleton of [...unused].reverse()) await singleton.disposables.dispose(this.report);
  }
}
