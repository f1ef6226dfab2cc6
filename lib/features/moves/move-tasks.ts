import type { Task } from "../../foundation/jobs/job-queue";
import type { Kernel } from "../../kernel/create-kernel";
import { findTenant } from "../../kernel/execution/find-tenant";
import { portalPrincipal } from "../../kernel/execution/principal";
import { listModulesWithData, type Router } from "../databases";
import type { OutboxRelay } from "../outbox";

interface OldConnections {
  readonly tenantId: string;
  readonly connections: Record<string, string>;
}

export const moveTenant: Task<{ moveId: number }> = { name: "move-tenant" };
export const announceConnection: Task<{ tenantId: string }> = { name: "announce-connection" };
export const emptyOldOutboxes: Task<OldConnections> = { name: "empty-old-outboxes" };

/** Relays what is left in the outboxes of the databases that a tenant used to have. */
export async function relayOldOutboxes(
  { db, packages, router, relay }: Kernel & { router: Router; relay: OutboxRelay },
  { tenantId, connections }: OldConnections,
): Promise<void> {
  const tenant = await findTenant(db, tenantId);
  if (!tenant) return;
  for (const { connection } of await listModulesWithData(packages)) {
    const { target } = await router.routeFor({ ...tenant, connections }, connection);
    if (!(await relay.empty(target))) throw new Error("An old database's outbox cannot be relayed yet.");
  }
}

/** Runs every `onConnectionChanged`, also past one that throws. */
export async function runConnectionHooks(
  { db, executor, generations }: Kernel,
  tenantId: string,
): Promise<void> {
  const tenant = await findTenant(db, tenantId);
  if (!tenant) return;
  const generation = generations.forTenant(tenant);
  const hooked = generation
    .componentsFor(tenant.disabledModules)
    .filter(({ component }) => component.onConnectionChanged);
  const results = await Promise.allSettled(
    hooked.map(({ module, component }) =>
      executor.run(
        { principal: portalPrincipal(tenant), moduleId: module.id, generation },
        async ({ context }) => component.onConnectionChanged?.(context),
      ),
    ),
  );
  for (const result of results) if (result.status === "rejected") throw result.reason;
}
