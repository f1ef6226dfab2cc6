import { eq } from "drizzle-orm";
import { describeError } from "../../foundation/base/describe-error";
import { withTimeout } from "../../foundation/base/with-timeout";
import { deliveries } from "../../foundation/data/tables/messages";
import type { TenantRecord } from "../../foundation/data/tables/tenants";
import type { Kernel } from "../../kernel/create-kernel";
import { portalPrincipal } from "../../kernel/execution/principal";
import type { Generation } from "../../kernel/loader/generation";
import { backpressure, PorticoError } from "../../sdk/portico-error";
import type { Receipts } from "../databases";
import type { Delivery, DeliveryStore } from "./delivery-store";
import { findRecipient, type Recipient } from "./recipients";

const workerPatienceMs = 3000;
const maxSlowPerLane = 4;
const maxBackOffSeconds = 3600;
const busySeconds = 2;

/** Runs deliveries, each in a transaction of its own with an inbox row. */
export class Deliverer {
  private readonly running = new Map<number, Promise<void>>();
  /** How many attempts have outlasted their caller, by handler and tenant. */
  private readonly slow = new Map<string, number>();

  constructor(
    private readonly kernel: Kernel,
    private readonly store: DeliveryStore,
    private readonly receipts: Receipts,
  ) {}

  /**
   * Attempts a delivery and waits for a limited time, so that a hung handler blocks neither a worker nor a request. A
   * slower attempt continues in the background, with a retry job queued in case of a crash.
   */
  async attempt(id: number, patienceMs = workerPatienceMs): Promise<void> {
    const found = await this.store.find(id);
    if (!found) return;
    const { delivery, tenant } = found;
    const lane = `${delivery.moduleId} ${delivery.handlerId} ${delivery.tenantId}`;
    if (this.running.has(id) || (this.slow.get(lane) ?? 0) >= maxSlowPerLane)
      return this.store.postpone(id, busySeconds);
    const run = this.run(delivery, tenant).finally(() => this.running.delete(id));
    this.running.set(id, run);
    const stillRunning = new Error("Still running");
    await withTimeout(run, patienceMs, () => stillRunning).catch((error: unknown) => {
      if (error !== stillRunning) throw error;
      this.countSlow(lane, 1);
      void run.catch(() => {}).then(() => this.countSlow(lane, -1));
      return this.store.postpone(id, busySeconds);
    });
  }

  async idle(): Promise<void> {
    await Promise.allSettled(this.running.values());
  }

  private countSlow(lane: string, change: number): void {
    const count = (this.slow.get(lane) ?? 0) + change;
    if (count === 0) this.slow.delete(lane);
    else this.slow.set(lane, count);
  }

  private async run(delivery: Delivery, tenant: TenantRecord | null): Promise<void> {
    const { modules, generations } = this.kernel;
    const find = (generation: Generation) =>
      tenant?.isSuspended ? undefined : findRecipient(generation, delivery, tenant);
    const here = generations.forTenant(tenant);
    const recipient = find(here);
    if (recipient) return this.handle(delivery, tenant, here, recipient);
    // The module may have been installed, or enabled, a moment ago on another node.
    await modules.withLatest(async () => {
      const generation = generations.forTenant(tenant);
      const latest = find(generation);
      if (latest) return this.handle(delivery, tenant, generation, latest);
      const isRunning = !tenant?.isSuspended && generation.find(delivery.moduleId, tenant?.disabledModules);
      const why = tenant?.isSuspended
        ? "The tenant is suspended."
        : `The module "${delivery.moduleId}" is not running for this tenant.`;
      const gone = `This version of the module has no "${delivery.handlerId}".`;
      await this.store.setAside(
        delivery.id,
        isRunning ? { status: "parked", error: gone } : { status: "waiting", error: why },
      );
    });
  }

  private async handle(
    delivery: Delivery,
    tenant: TenantRecord | null,
    generation: Generation,
    recipient: Recipient,
  ): Promise<void> {
    const { executor, config } = this.kernel;
    const { handlerTimeoutSeconds, retentionDays } = config.events;
    const { id, messageId, moduleId, handlerId, name, depth, payload } = delivery;
    const tooSlow = (): Error =>
      new Error(`It did not finish within ${handlerTimeoutSeconds} s (events.handlerTimeoutSeconds).`);
    try {
      await executor.run(
        { principal: portalPrincipal(tenant), moduleId, generation, depth, cause: name },
        (work) => {
          // Keep the receipt longer than messages are retained, so that a late duplicate is still detected.
          const receipt = {
            moduleId,
            key: `${messageId} ${moduleId} ${handlerId}`,
            keepSeconds: (retentionDays + 1) * 86_400,
          };
          const once = this.receipts.once(work, receipt, async () => {
            await recipient(payload, work.context, {
              id: messageId,
              name,
              depth,
              attempt: delivery.attempts + 1,
            });
            return null;
          });
          return withTimeout(once, handlerTimeoutSeconds * 1000, tooSlow);
        },
      );
    } catch (error) {
      return this.fail(delivery, error);
    }
    await this.store.remove(eq(deliveries.id, id));
  }

  private fail(
    { id, attempts: earlier, moduleId, name, tenantId }: Delivery,
    thrown: unknown,
  ): Promise<void> {
    const { maxAttempts, retrySeconds } = this.kernel.config.events;
    const error = describeError(thrown);
    const waitSeconds = PorticoError.is(thrown) ? backpressure.get(thrown.code) : undefined;
    if (waitSeconds !== undefined) return this.store.postpone(id, waitSeconds, { error });
    const attempts = earlier + 1;
    this.kernel.log.warn("A handler or job failed", {
      module: moduleId,
      tenant: tenantId ?? undefined,
      name,
      attempts,
      error: thrown,
    });
    if (attempts >= maxAttempts) return this.store.setAside(id, { status: "parked", attempts, error });
    return this.store.postpone(id, Math.min(maxBackOffSeconds, retrySeconds * 2 ** earlier), {
      attempts,
      error,
    });
  }
}
