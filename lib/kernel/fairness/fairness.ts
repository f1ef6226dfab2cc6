import type { ConnectionLane } from "../../foundation/data/connection-budget";
import type { TenantRecord } from "../../foundation/data/tables/tenants";
import { hostTenantId } from "../../sdk/database-names";
import { type ShareName, type Shares, shareKey } from "./shares";

/** Who a share belongs to: a tenant, the host, or all anonymous callers together. */
export interface Party {
  readonly id: string;
  readonly name: string;
  readonly tenant: Pick<TenantRecord, "entitlements"> | null;
}

export const hostParty: Party = { id: hostTenantId, name: "Host", tenant: null };
export const anonymousParty: Party = { id: "anonymous", name: "Anonymous callers", tenant: null };

export function partyOf({
  tenant,
  via,
}: {
  tenant: Pick<TenantRecord, "id" | "name" | "entitlements"> | null;
  via?: string;
}): Party {
  if (tenant) return { id: tenant.id, name: tenant.name, tenant };
  return via === "anonymous" ? anonymousParty : hostParty;
}

/** `held:` counts work that waited, or was refused, because of that share. */
export type Metric = "requests" | "errors" | "jobs" | "failedJobs" | `held:${ShareName}`;

const activeMs = 1000;

/** What each party may use of what they share on this node. One that is alone may use what is idle. */
export class Fairness {
  /** The latest party to ask for anything, and when any other last did. */
  private latest = { id: "", at: 0, otherAt: 0 };
  private readonly listeners: ((party: Party, metric: Metric) => void)[] = [];

  constructor(private readonly defaults: Shares) {}

  /** Hook: what keeps the figures. */
  onRecord(listener: (party: Party, metric: Metric) => void): void {
    this.listeners.push(listener);
  }

  record(party: Party, metric: Metric): void {
    for (const listener of this.listeners) listener(party, metric);
  }

  markActive({ id }: Party): void {
    const { latest } = this;
    this.latest = { id, at: Date.now(), otherAt: id === latest.id ? latest.otherAt : latest.at };
  }

  isAlone({ id }: Party): boolean {
    return Date.now() - (id === this.latest.id ? this.latest.otherAt : this.latest.at) > activeMs;
  }

  shareOf({ tenant }: Party, name: ShareName): number {
    const given = tenant?.entitlements[shareKey(name)];
    return typeof given === "number" ? given : this.defaults[name];
  }

  /** How much the party may use just now: its share, or `whenAlone` if that is more and nobody else is asking. */
  allowanceOf(party: Party, name: ShareName, whenAlone: number): number {
    return Math.max(this.shareOf(party, name), this.isAlone(party) ? whenAlone : 0);
  }

  /** A party's requests have one lane, and each `part` of its other work has its own, so that none starves another. */
  laneOf(party: Party, share: "connections" | "jobs", part = ""): ConnectionLane {
    return {
      key: `${party.id} ${share} ${part}`,
      owner: party.id,
      share: () => this.allowanceOf(party, share, Infinity),
      onHeldBack: () => this.record(party, `held:${share}`),
    };
  }
}
