import { timeWait } from "../base/lane";
import { type Claim, ConnectionBudget } from "./connection-budget";
import { dataErrors } from "./errors";

interface Waiter {
  readonly claim: Claim;
  /** Without an error, it has its place. */
  settle(error?: Error): void;
}

/** The queue for places in the budget. A free place goes to the lane that holds the fewest. */
export class ConnectionQueue {
  private readonly budget: ConnectionBudget;
  private readonly waiters = new Set<Waiter>();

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
    if (this.budget.tryTake(claim)) return undefined;
    const isPastShare = (): boolean => this.budget.heldBy(claim.lane) >= Math.min(2, claim.lane.share());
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

  giveBack(claim: Claim): void {
    this.budget.giveBack(claim);
    this.admit();
  }

  refuseAllFor(server: string, error: Error): void {
    for (const waiter of this.waiters) if (waiter.claim.server === server) waiter.settle(error);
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
      .find(({ claim }) => this.budget.tryTake(claim));
    admitted?.settle();
    return admitted !== undefined;
  }
}
