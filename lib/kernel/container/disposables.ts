export type ErrorReporter = (error: unknown) => void;

// A factory may hand on another service, which must still be disposed only once, by its first owner.
const owned = new WeakSet<object>();

function disposerOf(service: object): unknown {
  const candidate = service as Record<string | symbol, unknown>;
  return candidate[Symbol.asyncDispose] ?? candidate[Symbol.dispose] ?? candidate.dispose;
}

/** The services that end with one scope or one singleton. */
export class Disposables {
  private readonly services: object[] = [];

  track(service: unknown): void {
    if (typeof service !== "object" || service === null || owned.has(service)) return;
    if (typeof disposerOf(service) !== "function") return;
    owned.add(service);
    this.services.push(service);
  }

  /** Disposes the services newest first, continuing after errors. */
  async dispose(report: ErrorReporter): Promise<void> {
    for (const service of this.services.splice(0).reverse()) {
      try {
        await (disposerOf(service) as () => unknown).call(service);
      } catch (error) {
        report(error);
      }
    }
  }
}
