import { eq } from "drizzle-orm";
import { describeError } from "../../foundation/base/describe-error";
import { withTimeout } from "../../foundation/base/with-timeout";
import { dataErrors } from "../../foundation/data/errors";
import { deliveries } from "../../foundation/data/tables/messages";
import type { TenantRecord } from "../../foundation/data/tables/tenants";
import type { Kernel } from "../../kernel/create-kernel";
import { expectedError } from "../../kernel/execution/expected-error";
import { portalPrincipal } from "../../kernel/execution/principal";
import { partyOf } from "../../kernel/fairness/fairness";
import type { Generation } from "../../kernel/loader/generation";
import { backpressure, PorticoError } from "../../sdk/portico-error";
import type { Receipts } from "../databases";
import type { Delivery, DeliveryStore } from "./delivery-store";
import { findRecipient, type Recipient } from "./recipients";

const maxBackOffSeconds = 3600;
const outageSeconds = 5;

/** Runs a delivery in a transaction of its own, with a receipt, and stores how it ended. */
export class Deliverer {
  constructor(
    private readonly kernel: Kernel,
    private readonly store: DeliveryStore,
    private readonly receipts: Receipts,
  ) {}

  async deliver(delivery: Delivery, tenant: TenantRecord | null): Promise<void> {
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
    const { executor, config, fairness } = this.kernel;
    const { handlerTimeoutSeconds, retentionDays } = config.events;
    const { id, messageId, moduleId, handlerId, name, depth, payload } = delivery;
    const tooSlow = (): Error =>
      new Error(`It did not finish within ${handlerTimeoutSeconds} s (events.handlerTimeoutSeconds).`);
    let hasBegun = false;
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
            hasBegun = true;
            await recipient.run(payload, work.context, {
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
      // However long a database is down, nothing is parked for that alone.
      const expected = expectedError(error);
      const isOutage = hasBegun
        ? dataErrors.DatabaseUnreachable.is(expected)
        : expected?.kind === "unavailable";
      const waitSeconds =
        (PorticoError.is(error) ? backpressure.get(error.code) : undefined) ??
        (isOutage ? outageSeconds : undefined);
      if (waitSeconds !== undefined)
        return this.store.postpone(id, waitSeconds, { error: describeError(error) });
      fairness.record(partyOf({ tenant }), "failedJobs");
      return this.fail(delivery, error);
    }
    if (!recipient.isScheduled) fairness.record(partyOf({ tenant }), "jobs");
    await this.store.remove(eq(deliveries.id, id));
  }

  private fail(
    { id, attempts: earlier, moduleId, name, tenantId }: Delivery,
    thrown: unknown,
  ): Promise<void> {
    const { maxAttempts, retrySeconds } = this.kernel.config.events;
    const error = describeError(thrown);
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
