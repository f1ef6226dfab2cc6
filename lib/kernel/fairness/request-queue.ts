import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { addTo } from "../../foundation/base/add-to";
import { FairQueue } from "../../foundation/base/fair-queue";
import { timeWait } from "../../foundation/base/lane";
import { fairnessErrors } from "./errors";
import { anonymousParty, type Fairness, hostParty, type Party } from "./fairness";

const renderMs = 150;
const acceptMs = 100;

// Strangers have nothing in common but the name.
const keyOf = (party: Party, address: string): string => (party === anonymousParty ? address : party.id);

/**
 * Shares the main thread. While several parties are asking, each starts one request in a turn of the event loop, so a
 * turn stays short however many one of them sends. A request that is only waiting for something holds up no other.
 */
export class RequestQueue {
  private readonly lines = new Map<string, (() => void)[]>();
  private readonly open = new Map<string, number>();

  private readonly pages: FairQueue;
  private accepted = 0;

  constructor(
    private readonly fairness: Fairness,
    waitSeconds: number,
  ) {
    this.pages = new FairQueue(Infinity, {
      ms: waitSeconds * 1000,
      error: () => fairnessErrors.ShareUsed({ what: "open requests" }),
    });
  }

  /** The server calls this for each new connection. */
  noteConnection(): void {
    this.accepted += 1;
  }

  /**
   * A page costs as much as dozens of API calls, over several turns, so a party renders only a few at a time even
   * when it is alone. One that takes long is waiting for something, and makes way for the next.
   */
  admitPage(party: Party, address: string, ended: Promise<number>): Promise<void> {
    const { fairness } = this;
    const lane = {
      key: keyOf(party, address),
      share: () => fairness.shareOf(party, "connections"),
      onHeldBack: () => fairness.record(party, "held:openRequests"),
    };
    return new Promise((resolve, reject) => {
      const render = async (): Promise<void> => {
        await this.acceptWaiting();
        void ended.then(await this.admit(party, address));
        resolve();
        await Promise.race([ended, sleep(renderMs, undefined, { ref: false })]);
      };
      this.pages.run(lane, render).catch(reject);
    });
  }

  /** Resolves when it is the request's turn. Call the result once it has been answered. */
  async admit(party: Party, address: string): Promise<(status: number) => void> {
    const { fairness } = this;
    const key = keyOf(party, address);
    const onHeldBack = (): void => fairness.record(party, "held:openRequests");
    fairness.markActive(party);
    if (party === anonymousParty || !fairness.isAlone(party) || this.lines.has(key))
      await this.waitForTurn(key).then(timeWait({ onHeldBack }));
    fairness.record(party, "requests");
    if (party !== hostParty && (this.open.get(key) ?? 0) >= fairness.shareOf(party, "openRequests")) {
      onHeldBack();
      throw fairnessErrors.ShareUsed({ what: "open requests" });
    }
    addTo(this.open, key, 1);
    return (status) => {
      addTo(this.open, key, -1);
      if (status >= 500) fairness.record(party, "errors");
    };
  }

  /** Node accepts one connection in a turn. If each turn rendered a page, a burst of them would shut everyone else out. */
  private async acceptWaiting(): Promise<void> {
    const deadline = Date.now() + acceptMs;
    let seen: number;
    do {
      seen = this.accepted;
      // Two, so that the listener has been polled in between, whichever phase this began in.
      await nextTurn().then(() => nextTurn());
    } while (seen !== this.accepted && Date.now() < deadline);
  }

  private waitForTurn(key: string): Promise<void> {
    return new Promise((resolve) => {
      if (this.lines.size === 0) setImmediate(() => this.takeTurn());
      const line = this.lines.get(key) ?? [];
      this.lines.set(key, line);
      line.push(resolve);
    });
  }

  private takeTurn(): void {
    for (const [key, line] of this.lines) {
      line.shift()?.();
      if (line.length === 0) this.lines.delete(key);
    }
    if (this.lines.size > 0) setImmediate(() => this.takeTurn());
  }
}
