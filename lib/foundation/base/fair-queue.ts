import { addTo } from "./add-to";
import { type Lane, timeWait } from "./lane";

interface Waiter {
  readonly lane: Lane;
  start(): void;
}

/** Runs at most `size` tasks at once. Lanes take turns, and the last place is kept for one that has none. */
export class FairQueue {
  private readonly held = new Map<string, number>();
  /** The lane that has gone longest without a turn is first. */
  private readonly lines = new Map<string, Set<Waiter>>();
  private inUse = 0;

  constructor(
    private readonly size: number,
    private readonly patience: { readonly ms: number; error(): Error },
  ) {}

  async run<T>(lane: Lane, task: () => Promise<T>): Promise<T> {
    await this.waitForTurn(lane);
    try {
      return await task();
    } finally {
      this.count(lane, -1);
      this.admit();
    }
  }

  private waitForTurn(lane: Lane): Promise<void> {
    const endWait = timeWait(lane);
    const line = this.lines.get(lane.key) ?? new Set();
    return new Promise((resolve, reject) => {
      const leave = (): void => {
        clearTimeout(timer);
        endWait();
        line.delete(waiter);
        if (line.size === 0) this.lines.delete(lane.key);
      };
      const timer = setTimeout(() => {
        leave();
        reject(this.patience.error());
      }, this.patience.ms);
      const waiter: Waiter = {
        lane,
        start() {
          leave();
          resolve();
        },
      };
      this.lines.set(lane.key, line.add(waiter));
      this.admit();
    });
  }

  private admit(): void {
    // A lane that is served goes to the back, where this loop meets it again.
    for (const [key, line] of this.lines) {
      const [waiter] = line;
      const held = this.held.get(key) ?? 0;
      if (!waiter || this.inUse >= this.size - Math.min(1, held) || held >= waiter.lane.share()) continue;
      this.count(waiter.lane, 1);
      waiter.start();
      if (this.lines.delete(key)) this.lines.set(key, line);
    }
  }

  private count({ key }: Lane, change: number): void {
    this.inUse += change;
    addTo(this.held, key, change);
  }
}
