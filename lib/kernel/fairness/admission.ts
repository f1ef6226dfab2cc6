import { FairQueue } from "../../foundation/base/fair-queue";
import type { HostDb } from "../../foundation/data/host-database";
import { fairnessErrors } from "./errors";
import { anonymousParty, type Fairness, hostParty, type Party } from "./fairness";
import { RateLimiter } from "./rate-limiter";
import { RequestQueue } from "./request-queue";

const counted = { requestsPerMinute: "requests", auditedCallsPerMinute: "audited changes" };

const placesPerAddress = 10;

// The host database has eight connections, which every request needs to learn who is asking.
const hostCallsPerParty = 3;
const hostCalls = 24;

/** Where a call waits for its turn, or is refused for being past a share. */
export class Admission {
  readonly requests: RequestQueue;
  readonly rates: RateLimiter;
  private readonly hostQueue: FairQueue;

  constructor(
    private readonly fairness: Fairness,
    db: HostDb,
    waitSeconds: number,
  ) {
    this.requests = new RequestQueue(fairness, waitSeconds);
    this.rates = new RateLimiter(db);
    this.hostQueue = new FairQueue(hostCalls, {
      ms: waitSeconds * 1000,
      error: () => fairnessErrors.ShareUsed({ what: "the portal's database" }),
    });
  }

  /** Counts a call against its tenant's share for the minute, or with `caller` against that one's own limit. */
  async countCall(
    party: Party,
    share: keyof typeof counted,
    caller?: { key: string; limit: number },
  ): Promise<void> {
    if (!caller && !party.tenant) return;
    const limit = caller?.limit ?? this.fairness.shareOf(party, share);
    const retryAfterSeconds = await this.rates.take(`${share} ${caller?.key ?? party.id}`, limit);
    if (retryAfterSeconds === undefined) return;
    this.fairness.record(party, `held:${share}`);
    throw fairnessErrors.RateLimited(
      { limit, what: counted[share], retryAfterSeconds },
      { retryAfterSeconds },
    );
  }

  /** Tenants' webhooks often come from one service, so each `place` that an address calls has a limit of its own. */
  async countAnonymousCall(address: string, place: string | undefined, limit: number): Promise<void> {
    const count = (key: string, most: number): Promise<void> =>
      this.countCall(anonymousParty, "requestsPerMinute", { key, limit: most });
    if (place === undefined) return count(address, limit);
    const [all, allLimit] = [`${address} everywhere`, limit * placesPerAddress];
    // Each new place costs a write, which an address that is past its whole limit must not cause.
    if (!this.rates.isUsedUp(`requestsPerMinute ${all}`, allLimit)) await count(`${address} ${place}`, limit);
    await count(all, allLimit);
  }

  /** For a call that is open to all, such as a webhook, and that has turned out to be for this party. */
  async countVisit(party: Party, isWrite: boolean): Promise<void> {
    if (party.tenant) this.fairness.record(party, "requests");
    await this.countCall(party, "requestsPerMinute");
    if (isWrite) await this.countCall(party, "auditedCallsPerMinute");
  }

  /** For a call that works on the portal's own tables. Anonymous callers take turns by `caller`. */
  onHostDatabase<T>(party: Party, caller: string | undefined, task: () => Promise<T>): Promise<T> {
    if (party === hostParty) return task();
    const key = (party === anonymousParty && caller) || party.id;
    const onHeldBack = (): void => this.fairness.record(party, "held:connections");
    return this.hostQueue.run({ key, share: () => hostCallsPerParty, onHeldBack }, task);
  }
}
