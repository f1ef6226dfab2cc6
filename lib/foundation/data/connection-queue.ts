import { timeWait } from "../base/lane";
import { type Claim, ConnectionBudget } from "./connection-budget";
import { dataErrors } from "./errors";

interface Waiter {
  readonly claim: Claim;
  /** Without an error, it has its place. */
  settle(error?: Error): void;
}

const slowWeight = 3;

/** The queue for places in the budget. A free place goes to the lane that holds the fewest. */
export class ConnectionQueue {
  private readonly budget: ConnectionBudget;
  private readonly waiters = new Set<Waiter>();
  /** Lanes that have work waiting, and whose last connection ran a slow query. */
  private readonly slowLanes = new Set<string>();

  constructor(
    size: number,
    private readonly waitSeconds: number,
  ) {
    this.budget = new ConnectionBudget(size);
  }

  get length(): number {
    return this.waiters.size;
  }

  take(claim: Claim): Promise<void> | undefined {
    // A share grows when its tenant is alone again, and those who wait come first then.
    this.admit();
    if (this.tryTake(claim)) return undefined;
    const isPastShare = (): boolean =>
      this.budget.heldBy(claim.lane) >= Math.min(2, claim.lane.share()) || this.slowLanes.has(claim.lane.key);
    const endWait = isPastShare() ? timeWait(claim.lane) : undefined;
    return new Promise((resolve, reject) => {
      const timer = setTimeout(
        () => waiter.settle(isPastShare() ? dataErrors.ConnectionShareUsed() : dataErrors.DatabaseBusy()),
        this.waitSeconds * 1000,
      );
      const waiter: Waiter = {
        claim,
        settle: (error) => {
          clearTimeout(timer);
          endWait?.();
          this.waiters.delete(waiter);
          if (error) reject(error);
          else resolve();
        },
      };
      this.waiters.add(waiter);
    });
  }

  giveBack(claim: Claim, wasSlow = false): void {
    const { key } = claim.lane;
    if (wasSlow && [...this.waiters].some((each) => each.claim.lane.key === key)) this.slowLanes.add(key);
    else this.slowLanes.delete(key);
    this.budget.giveBack(claim);
    this.admit();
  }

  refuseAllFor(server: string, error: Error): void {
    for (const waiter of this.waiters) if (waiter.claim.server === server) waiter.settle(error);
  }

  /** A stream of slow queries also takes the server's processors, which no budget of connections would show. */
  private tryTake(claim: Claim): boolean {
    const { lane, holder } = claim;
    const isSlowed = this.slowLanes.has(lane.key) && !holder.isHolding;
    if (isSlowed && this.budget.heldBy(lane) >= Math.ceil(lane.share() / slowWeight)) return false;
    return this.budget.tryTake(claim);
  }

  private admit(): void {
    while (this.waiters.size > 0 && this.admitOne());
  }

  private admitOne(): boolean {
    // Only the first of each line can be next. Work that already holds a connection goes ahead, since finishing it frees the most.
    const next = new Map<unknown, Waiter>();
    for (const waiter of this.waiters) {
      const { holder, lane, server } = waiter.claim;
      const line = holder.isHolding ? holder : `${lane.key} ${server} ${holder.tree.held}`;
      if (!next.has(line)) next.set(line, waiter);
    }
    const rank = ({ claim: { holder, lane } }: Waiter): number =>
      holder.isHolding ? -1 : this.budget.heldBy(lane);
    const admitted = [...next.values()]
      .sort((a, b) => rank(a) - rank(b))
      .find(({ claim }) => this.tryTake(claim));
    admitted?.settle();
    return admitted !== undefined;
  }
}
