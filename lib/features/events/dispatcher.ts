import { gatherLookups } from "../../foundation/base/gather-lookups";
import { isOneOfKeys } from "../../foundation/data/is-one-of-keys";
import type { Watcher } from "../../foundation/data/notifications";
import { type TenantRecord, tenants } from "../../foundation/data/tables/tenants";
import type { Kernel } from "../../kernel/create-kernel";
import { type Party, partyOf } from "../../kernel/fairness/fairness";
import { hostTenantId } from "../../sdk/database-names";
import type { Deliverer } from "./deliverer";
import { DeliveryLeases, handlerOf, leaseSeconds } from "./delivery-leases";
import { type Delivery, type DeliveryStore, deliveriesTopic } from "./delivery-store";
import { type Attempt, JobSlots } from "./job-slots";

const sweepSeconds = 0.5;
const thoroughEvery = 6;
const slowMs = 500;
const heldSeconds = 2;
const maxEarly = 20;

/** Starts due deliveries, with the sides taking turns. The table is the queue; notifications only save waiting. */
export class Dispatcher {
  private readonly leases: DeliveryLeases;
  private readonly slots: JobSlots;
  private readonly findTenant: (id: string) => Promise<{ tenant: TenantRecord } | undefined>;
  /** The sides that may have something due, next in turn first. A party is known once it has had a turn. */
  private readonly due = new Map<string, Party | undefined>();
  private readonly attempts = new Set<Promise<void>>();
  private sweeps = 0;
  private turns: Watcher | undefined;
  private renewal: NodeJS.Timeout | undefined;

  constructor(
    private readonly kernel: Kernel,
    private readonly store: DeliveryStore,
    private readonly deliverer: Deliverer,
  ) {
    const { db, node, config } = kernel;
    this.leases = new DeliveryLeases(db, node.id);
    this.slots = new JobSlots(config.events.concurrency);
    const query = db
      .select({ key: tenants.id, tenant: tenants })
      .from(tenants)
      .where(isOneOfKeys(tenants.id))
      .prepare("recipient");
    this.findTenant = gatherLookups((ids) => query.execute({ keys: ids.join() }));
  }

  async start(): Promise<void> {
    const { watchers } = this.kernel;
    await this.leases.releaseAll();
    this.turns = watchers.watch("delivery-turns", sweepSeconds, () => this.takeTurns());
    watchers.subscribe(deliveriesTopic, (side) => side && this.wake([side]));
    watchers.watch("delivery-sweep", sweepSeconds, () => this.sweep());
    // Not a watcher, since it has to go on while attempts are waited for at shutdown.
    this.renewal = setInterval(() => this.renew(), (leaseSeconds * 1000) / 4).unref();
  }

  /** Runs some of a request's own deliveries now, so that the next page shows their effect. */
  async attemptEarly(side: string, ids: number[]): Promise<void> {
    if (ids.length === 0) return;
    const [taken, tenant] = await Promise.all([
      this.leases.takeEarly(ids.slice(0, maxEarly)),
      this.tenantOf(side),
    ]);
    if (tenant === undefined) return;
    await Promise.all(
      taken.map((delivery) =>
        this.slots.hasRoomForEarly(side, handlerOf(delivery))
          ? this.attempt(side, delivery, tenant)
          : this.store.postpone(delivery.id, 0),
      ),
    );
  }

  async drain(): Promise<void> {
    await Promise.all(this.attempts);
  }

  close(): void {
    clearInterval(this.renewal);
  }

  /** A side with a full handler is looked at less often, since that means reading past the handler's whole backlog. */
  private async sweep(): Promise<void> {
    const isThorough = this.sweeps++ % thoroughEvery === 0;
    const sides = await this.leases.findDueSides();
    this.wake(sides.filter((side) => isThorough || this.slots.roomFor(side, 1).fullHandlers.length === 0));
  }

  private wake(sides: readonly string[]): void {
    for (const side of sides) if (!this.due.has(side)) this.due.set(side, undefined);
    if (sides.length > 0) this.turns?.wake();
  }

  private async takeTurns(): Promise<void> {
    const { fairness, config } = this.kernel;
    for (const [side, known] of [...this.due]) {
      const allowance = known ? fairness.allowanceOf(known, "jobs", config.events.concurrency) : 1;
      const { count, fullHandlers } = this.slots.roomFor(side, allowance);
      if (count <= 0) continue;
      // Before the query, so that a notification that comes meanwhile is not lost.
      this.due.delete(side);
      const [taken, tenant] = await Promise.all([
        this.leases.takeDue(side, count, fullHandlers),
        this.tenantOf(side),
      ]);
      if (tenant === undefined) continue;
      for (const delivery of taken) void this.attempt(side, delivery, tenant);
      const party = partyOf({ tenant });
      for (const { lateSeconds } of taken) if (lateSeconds > heldSeconds) fairness.record(party, "held:jobs");
      if (taken.length < count) continue;
      this.due.set(side, party);
      this.turns?.wake();
    }
  }

  /** Null is the host, and undefined a tenant that has been deleted, with its deliveries. */
  private async tenantOf(side: string): Promise<TenantRecord | null | undefined> {
    return side === hostTenantId ? null : (await this.findTenant(side))?.tenant;
  }

  private attempt(side: string, delivery: Delivery, tenant: TenantRecord | null): Promise<void> | undefined {
    const { running } = this.slots;
    if (running.has(delivery.id)) return undefined;
    const attempt: Attempt = { side, handler: handlerOf(delivery), isSlow: false };
    running.set(delivery.id, attempt);
    this.kernel.fairness.markActive(partyOf({ tenant }));
    const timer = setTimeout(() => {
      attempt.isSlow = true;
      this.turns?.wake();
    }, slowMs);
    const run = this.deliverer
      .deliver(delivery, tenant)
      .catch((error: unknown) =>
        this.kernel.log.warn("A delivery's outcome could not be stored. It will be tried again", { error }),
      )
      .finally(() => {
        clearTimeout(timer);
        running.delete(delivery.id);
        this.attempts.delete(run);
        this.wake(attempt.isSlow ? [side] : []);
        this.turns?.wake();
      });
    this.attempts.add(run);
    return run;
  }

  private renew(): void {
    const ids = [...this.slots.running.keys()];
    // If it fails, another node may run them too, and their receipts keep the effect to one.
    if (ids.length > 0) this.leases.renew(ids).catch(() => {});
  }
}
