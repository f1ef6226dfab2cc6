import type { TenantRecord } from "../../foundation/data/tables/tenants";
import type { Generation } from "./generation";

/** Which generation work gets. Everything that starts work asks here, so this alone decides what a tenant runs. */
export class Generations {
  private latest: Generation | undefined;

  /** The newest, for what concerns the whole node. Undefined while the portal starts. */
  get newest(): Generation | undefined {
    return this.latest;
  }

  /** Every tenant runs the same versions. Hold the result before awaiting anything, or it may retire meanwhile. */
  forTenant(_tenant: TenantRecord | null): Generation {
    if (!this.latest) throw new Error("The portal is still starting.");
    return this.latest;
  }

  /** Returns the one that was in service. */
  replace(next: Generation): Generation | undefined {
    const previous = this.latest;
    this.latest = next;
    return previous;
  }
}
