import { addTo } from "../../foundation/base/add-to";
import { timeWait } from "../../foundation/base/lane";
import { fairnessErrors } from "./errors";
import { anonymousParty, type Fairness, hostParty, type Party } from "./fairness";

/**
 * Shares the main thread. While several parties are asking, each starts one request in a turn of the event loop, so a
 * turn stays short however many one of them sends. A request that is only waiting for something holds up no other.
 */
export class RequestQueue {
  private readonly lines = new Map<string, (() => void)[]>();
  private readonly open = new Map<string, number>();

  constructor(private readonly fairness: Fairness) {}

  /** Resolves when it is the request's turn. Call the result once it has been answered. */
  async admit(party: Party, address: string): Promise<(status: number) => void> {
    const { fairness } = this;
    // Strangers have nothing in common but the name.
    const key = party === anonymousParty ? address : party.id;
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
