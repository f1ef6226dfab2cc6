import { addTo } from "../base/add-to";
import type { Lane } from "../base/lane";

/** The connections of one unit of work. An `asTenant` block has a holder of its own, below its caller's. */
export class ConnectionHolder {
  held = 0;
  /** By the whole piece of work, with all its blocks. */
  readonly tree: { held: number };

  constructor(private readonly parent?: ConnectionHolder) {
    this.tree = parent?.tree ?? { held: 0 };
  }

  /** Whether a connection stays taken while this one waits. */
  get isHolding(): boolean {
    return this.held > 0 || (this.parent?.isHolding ?? false);
  }

  isWithin(other: ConnectionHolder): boolean {
    return this === other || (this.parent?.isWithin(other) ?? false);
  }
}

/** A tenant's requests, one of its handlers, or the portal's own work on one database. */
export interface ConnectionLane extends Lane {
  /** A tenant has several lanes. */
  readonly owner: string;
}

export interface Claim {
  readonly holder: ConnectionHolder;
  readonly lane: ConnectionLane;
  readonly server: string;
}

const reserveSize = 3;

/**
 * Decides who may take a connection. One that is in use cannot be taken away, so room is kept instead:
 *
 * - A lane that has one gets more only while it holds fewer than are free in the lower half of the budget.
 *   Alone it gets a quarter, the next lane half of the rest, and so on.
 * - A tenant's further lanes, and work that fans out, stop at 60%.
 * - The rest is for tenants that hold none, and one server cannot take all of that.
 * - The last few go down one path of one piece of work at a time, which can therefore finish. So work
 *   that nests no deeper than that never deadlocks.
 */
export class ConnectionBudget {
  private inUse = 0;
  private readonly byLane = new Map<string, number>();
  private readonly byOwner = new Map<string, number>();
  private readonly byServer = new Map<string, number>();
  /** Outermost first. */
  private reserve: Claim[] = [];

  constructor(private readonly size: number) {}

  heldBy({ key }: Lane): number {
    return this.byLane.get(key) ?? 0;
  }

  tryTake(claim: Claim): boolean {
    const isAllowed = this.hasRoomFor(claim) || this.tryReserve(claim);
    if (isAllowed) this.count(claim, 1);
    return isAllowed;
  }

  giveBack(claim: Claim): void {
    this.count(claim, -1);
    if (this.reserve.length > 0) this.reserve = this.reserve.filter((each) => each !== claim);
  }

  private hasRoomFor({ holder, lane, server }: Claim): boolean {
    const { size, inUse } = this;
    const [ofLane, ofOwner] = [this.heldBy(lane), this.byOwner.get(lane.owner) ?? 0];
    const { isHolding, tree } = holder;
    if (!isHolding && ofLane > 0) return ofLane < Math.min(lane.share(), size / 2 - inUse);
    const free = size - reserveSize - (inUse - this.reserve.length);
    if (free <= 0) return false;
    if (tree.held === 0 && ofOwner === 0)
      return (this.byServer.get(server) ?? 0) < size - reserveSize - Math.ceil(size / 10);
    const isModest = isHolding && tree.held === 1 && ofOwner <= 1;
    return isModest || (inUse < size * 0.6 && tree.held < size / 4);
  }

  private tryReserve(claim: Claim): boolean {
    const innermost = this.reserve.at(-1)?.holder;
    const isOnPath = !innermost || claim.holder.isWithin(innermost);
    if (!claim.holder.isHolding || !isOnPath || this.reserve.length === reserveSize) return false;
    this.reserve.push(claim);
    return true;
  }

  private count({ holder, lane, server }: Claim, change: number): void {
    this.inUse += change;
    holder.held += change;
    holder.tree.held += change;
    addTo(this.byLane, lane.key, change);
    addTo(this.byOwner, lane.owner, change);
    addTo(this.byServer, server, change);
  }
}
