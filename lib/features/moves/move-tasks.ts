import type { ConnectionTarget } from "../../foundation/data/connection-strings/connection-target";
import type { HostDb } from "../../foundation/data/host-database";
import { handle, type TaskHandler } from "../../foundation/jobs/job-engine";
import type { Executor } from "../../kernel/execution/executor";
import { findTenant } from "../../kernel/execution/find-tenant";
import { portalPrincipal } from "../../kernel/execution/principal";
import type { ModuleHost } from "../../kernel/modules/module-host";
import type { PackageStore } from "../../kernel/packages/package-store";
import type { Fleet } from "../databases/fleet";
import type { FleetChecks } from "../databases/fleet-checks";
import {
  announceConnection,
  checkDatabase,
  checkFleet,
  emptyOldOutboxes,
  eraseTenant,
  moveTenant,
  planFleet,
  prepareDatabase,
  removeLeftovers,
} from "../databases/fleet-tasks";
import type { Router } from "../databases/router";
import { listModulesWithData } from "../databases/stored-schemas";
import type { Cleaner } from "../erasure/cleaner";
import type { Mover } from "./mover";

export interface TenancyJobParts {
  readonly db: HostDb;
  readonly modules: ModuleHost;
  readonly executor: Executor;
  readonly fleet: Fleet;
  readonly checks: FleetChecks;
  readonly mover: Mover;
  readonly cleaner: Cleaner;
  readonly router: Router;
  readonly packages: PackageStore;
  emptyOutbox(target: ConnectionTarget): Promise<boolean>;
}

export function tenancyJobs({
  db,
  modules,
  executor,
  fleet,
  checks,
  mover,
  cleaner,
  router,
  packages,
  emptyOutbox,
}: TenancyJobParts): TaskHandler[] {
  return [
    handle(planFleet, (scope) => modules.withLatest((generation) => fleet.plan(scope, generation))),
    handle(prepareDatabase, ({ database, attempt }) =>
      modules.withLatest((generation) => fleet.prepare(database, attempt, generation)),
    ),
    handle(moveTenant, ({ moveId }) => modules.withLatest(() => mover.run(moveId))),
    handle(emptyOldOutboxes, async ({ tenantId, connections }) => {
      const tenant = await findTenant(db, tenantId);
      for (const { connection } of tenant ? await listModulesWithData(packages) : []) {
        const { target } = await router.routeFor(tenant ? { ...tenant, connections } : null, connection);
        if (!(await emptyOutbox(target))) throw new Error("An old database's outbox cannot be relayed yet.");
      }
    }),
    handle(checkFleet, () => checks.queueAll()),
    handle(checkDatabase, ({ database }) =>
      modules.withLatest((generation) => checks.check(database, generation)),
    ),
    handle(eraseTenant, (tenant) => modules.withLatest(() => cleaner.eraseTenant(tenant))),
    handle(removeLeftovers, ({ id }) => modules.withLatest(() => cleaner.retry(id))),
    handle(announceConnection, ({ tenantId }) =>
      modules.withLatest(async (generation) => {
        const tenant = await findTenant(db, tenantId);
        if (!tenant) return;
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
      }),
    ),
  ];
}
