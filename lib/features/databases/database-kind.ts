import { and, eq, type SQL } from "drizzle-orm";
import { createDrizzle } from "../../foundation/data/create-drizzle";
import type { HostDb } from "../../foundation/data/host-database";
import { tenantSchemas } from "../../foundation/data/tables/fleet";
import { addJob } from "../../foundation/jobs/job-queue";
import { expectedError } from "../../kernel/execution/expected-error";
import { currentWork } from "../../kernel/execution/work";
import type { ContributionKind } from "../../kernel/loader/contribution-kind";
import type { ModuleInstance } from "../../kernel/loader/module-instance";
import type { Logger } from "../../sdk/context";
import { hostTenantId } from "../../sdk/database-names";
import { planFleet } from "../tenancy";
import { historyTriggersOf } from "./history-triggers-of";
import type { Migrator } from "./migrator";
import type { Placement, Provisioner } from "./provisioner";
import type { Router } from "./router";

export interface DatabaseKindOptions {
  readonly db: HostDb;
  readonly migrator: Migrator;
  readonly router: Router;
  readonly provisioner: Provisioner;
  readonly log: Logger;
}

function checkDatabase({ id, components, database, migrations }: ModuleInstance): void {
  if (components.some((component) => component.database && component.database !== database)) {
    throw new Error("It has two databases. A module has one: share it among its components.");
  }
  if (database && database.moduleId !== id)
    throw new Error(`Its database names the module "${database.moduleId}". Change that to "${id}".`);
  if (!database && (migrations.length > 0 || components.some((component) => component.seed))) {
    throw new Error("It has migrations or a seeder, but no component names a database.");
  }
}

export function databaseKind({
  db,
  router,
  migrator,
  provisioner,
  log,
}: DatabaseKindOptions): ContributionKind {
  const prepared = new WeakMap<ModuleInstance, Omit<Placement, "generation">>();
  return {
    check(module) {
      checkDatabase(module);
      historyTriggersOf(module);
    },
    configure(_component, module, services) {
      if (!module.database || module.registrations.size > 0) return;
      services.addScoped(module.database, (scope) => {
        const work = scope.get(currentWork);
        return createDrizzle(work.unit, async () => {
          const target = await provisioner.databaseOf(work, module);
          return { target, searchPath: migrator.searchPathOf(module, target) };
        });
      });
    },
    /** Prepares the host's data now, and a failure fails the operation. Tenants' data is prepared later, in jobs. */
    async prepare(module, generation, { isOperation }) {
      if (!module.database) return;
      const { target } = await router.routeFor(null, module.database.connection, generation);
      const placement = { module, tenant: null, target };
      try {
        await migrator.migrate(module, target);
        await provisioner.seed({ ...placement, generation });
        prepared.set(module, placement);
      } catch (error) {
        if (isOperation || expectedError(error)?.kind !== "unavailable") throw error;
        log.warn("A module's database is not ready, and will be tried again", { module: module.id, error });
        await db.update(tenantSchemas).set({ version: "" }).where(isHostRow(module.id));
      }
    },
    async commit(module, transaction) {
      const placement = prepared.get(module);
      if (placement) await provisioner.recordCurrent(placement, transaction);
    },
    async changed(_change, transaction) {
      await addJob(transaction, planFleet, {}, { key: planFleet.name });
    },
  };
}

function isHostRow(moduleId: string): SQL | undefined {
  return and(eq(tenantSchemas.moduleId, moduleId), eq(tenantSchemas.tenantId, hostTenantId));
}
