import { addTo } from "../base/add-to";
import type { Lane } from "../base/lane";

/** The connections that one piece of work holds, its `asTenant` blocks included. */
export class ConnectionHolder {
  held = 0;
}

export interface Claim {
  readonly holder: ConnectionHolder;
  /** One tenant's requests, its background work, or the portal's own work on one database. */
  readonly lane: Lane;
  readonly server: string;
}

const reserveSize = 3;

/**
 * Decides who may take a connection. One that is in use cannot be taken away, so room is kept instead:
 *
 * - A lane that has one gets more only while it holds fewer than are free in the lower half of the budget.
 *   Alone it gets a quarter, the next lane half of the rest, and so on.
 * - The upper half is for lanes that have none, and for work that holds one connection and needs another.
 * - One server cannot fill it, so one that hangs leaves room for the others.
 * - The last few go to one holder at a time, which can therefore always finish. So nothing deadlocks.
 */
export class ConnectionBudget {
  private inUse = 0;
  private readonly byLane = new Map<string, number>();
  private readonly byServer = new Map<string, number>();
  private reserve: { readonly holder: ConnectionHolder; used: number } | undefined;

  constructor(private readonly size: number) {}

  heldBy({ key }: Lane): number {
    return this.byLane.get(key) ?? 0;
  }

  tryTake(claim: Claim): boolean {
    const isAllowed = claim.holder.held === 0 ? this.allowsFirst(claim) : this.allowsFurther(claim);
    if (isAllowed) this.count(claim, 1);
    return isAllowed;
  }

  giveBack(claim: Claim): void {
    this.count(claim, -1);
    if (this.reserve?.holder !== claim.holder) return;
    this.reserve.used -= 1;
    if (this.reserve.used === 0) this.reserve = undefined;
  }

  private get outsideReserve(): number {
    return this.inUse - (this.reserve?.used ?? 0);
  }

  private allowsFirst({ lane, server }: Claim): boolean {
    const held = this.heldBy(lane);
    if (held > 0) return held < Math.min(lane.share(), this.size / 2 - this.inUse);
    const hasRoom = this.outsideReserve < Math.min(this.size * 0.8, this.size - reserveSize);
    return hasRoom && (this.byServer.get(server) ?? 0) < Math.floor(this.size * 0.6);
  }

  private allowsFurther({ lane, holder }: Claim): boolean {
    const free = this.size - reserveSize - this.outsideReserve;
    // Counting the holder's own keeps one that fans out over many tenants from taking a place for each.
    if (Math.max(this.heldBy(lane), holder.held) < free) return true;
    this.reserve ??= { holder, used: 0 };
    if (this.reserve.holder !== holder || this.reserve.used === reserveSize) return false;
    this.reserve.used += 1;
    return true;
  }

  private count({ holder, lane, server }: Claim, change: number): void {
    this.inUse += change;
    holder.held += change;
    addTo(this.byLane, lane.key, change);
    addTo(this.byServer, server, change);
  }
}
