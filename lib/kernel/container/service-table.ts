import type { Lifetime } from "../../sdk/services";
import { type Registration, slotOf } from "./registration";

/** The error for a service that is absent for a known reason. */
export type ExplainMissing = (slot: string) => Error | undefined;

/** A fixed list of registrations, indexed for lookup. */
export class ServiceTable {
  private readonly bySlot = new Map<string, Registration[]>();
  private readonly inners = new Map<Registration, Registration>();
  private readonly members = new Set<Registration>();

  constructor(
    registrations: readonly Registration[],
    readonly explainMissing?: ExplainMissing,
  ) {
    for (const registration of registrations) {
      for (const slot of registration.slots) this.add(slot, registration);
    }
  }

  lookup(slot: string): readonly Registration[] {
    return this.bySlot.get(slot) ?? [];
  }

  keysOf(id: string): string[] {
    const prefix = slotOf({ id, key: "" }).slice(0, -'""'.length);
    return [...this.bySlot.keys()]
      .filter((slot) => slot.startsWith(prefix))
      .map((slot) => JSON.parse(slot.slice(prefix.length)));
  }

  has(registration: Registration): boolean {
    return this.members.has(registration);
  }

  innerOf(wrapper: Registration): Registration | undefined {
    return this.inners.get(wrapper);
  }

  lifetimeOf(registration: Registration): Lifetime {
    if (registration.lifetime !== "wrapper") return registration.lifetime;
    return this.lifetimeOf(this.inners.get(registration) as Registration);
  }

  private add(slot: string, registration: Registration): void {
    const list = this.bySlot.get(slot) ?? [];
    if (registration.lifetime === "wrapper") {
      const inner = list.pop();
      // Skip a wrapper with nothing to wrap: the inner service's module is switched off.
      if (!inner) return;
      this.inners.set(registration, inner);
    }
    this.members.add(registration);
    this.bySlot.set(slot, [...list, registration]);
  }
}
