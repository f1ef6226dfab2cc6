import { addTo } from "../../foundation/base/add-to";

export interface Attempt {
  readonly side: string;
  readonly handler: string;
  /** It has run for long enough to be waiting for something, and has given up its slot. */
  isSlow: boolean;
}

const maxRunning = 200;

/**
 * How many more deliveries a side may start on this node. Slots share the processor: a slow attempt gives its slot
 * up, and then counts only against its own handler, so one that hangs holds up no other.
 */
export class JobSlots {
  readonly running = new Map<number, Attempt>();

  constructor(private readonly size: number) {}

  roomFor(side: string, allowance: number): { count: number; fullHandlers: string[] } {
    const byHandler = new Map<string, number>();
    let [inUse, own] = [0, 0];
    for (const attempt of this.running.values()) {
      if (!attempt.isSlow) inUse += 1;
      if (attempt.side !== side) continue;
      if (!attempt.isSlow) own += 1;
      addTo(byHandler, attempt.handler, 1);
    }
    const perHandler = Math.max(this.size, allowance);
    const fullHandlers = [...byHandler]
      .filter(([, count]) => count >= perHandler)
      .map(([handler]) => handler);
    const busiest = Math.max(0, ...[...byHandler.values()].filter((count) => count < perHandler));
    const free = Math.min(
      allowance - own,
      this.size - inUse,
      perHandler - busiest,
      maxRunning - this.running.size,
    );
    // A side with nothing running gets one beyond the slots, so that it never waits for another's to end.
    const isNewcomer = byHandler.size === 0 && inUse < 2 * this.size;
    return { count: Math.max(free, isNewcomer ? 1 : 0), fullHandlers };
  }

  /** Whether one more of a handler may run, outside the slots. */
  hasRoomForEarly(side: string, handler: string): boolean {
    return (
      [...this.running.values()].filter((each) => each.side === side && each.handler === handler).length <
      this.size
    );
  }
}
