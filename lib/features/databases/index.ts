import { handle, lostNodeTopic } from "../../foundation/jobs/job-engine";
import { addJob } from "../../foundation/jobs/job-queue";
import { defineFeature } from "../../kernel/feature";
import { outboxFeature } from "../outbox";
import { manageConnections, planFleet, tenancyModule } from "../tenancy";
import { indexGroups } from "./choose-connection";
import { databaseKind } from "./database-kind";
import { Fleet } from "./fleet";
import { FleetChecks } from "./fleet-checks";
import { fleetEndpoints } from "./fleet-endpoints";
import { fleetGauges } from "./fleet-gauges";
import { applyMigrations, checkDatabase, checkFleet, prepareDatabase } from "./fleet-tasks";
import { listDatabases } from "./list-databases";
import { Migrator } from "./migrator";
import type { DatabaseOf } from "./provisioner";
import { Provisioner } from "./provisioner";
import { Receipts } from "./receipts";
import { Router } from "./router";
import { createWriteBarrier } from "./write-barrier";

export { defaultName, type Groups, indexGroups } from "./choose-connection";
export type { DatabaseNotices } from "./fleet-endpoints";
export { type FleetPage, readFleet } from "./fleet-status";
export { applyMigrations } from "./fleet-tasks";
export { type FleetParts, migrateModule } from "./migrate-module";
export { finishPurge, type Leftover, unlessDatabaseIsMissing } from "./pending-purges";
export type { DatabaseOf } from "./provisioner";
export { Receipts } from "./receipts";
export { type Route, Router } from "./router";
export {
  appliedMigrations,
  inDependencyOrder,
  listModulesWithData,
  type ModuleWithData,
  schemaWith,
} from "./stored-schemas";
export { isSameDatabase, waitForWriters } from "./write-barrier";

const checkSeconds = 3600;

/** Finds each module's database for a tenant, and keeps all of them migrated, seeded and isolated. */
export const databasesFeature = defineFeature({
  needs: { outbox: outboxFeature },
  create(kernel, { outbox }) {
    const { config, db, host, executor, modules, watchers } = kernel;
    const groups = indexGroups(config.databases);
    const router = new Router({ ...kernel, groups });
    const migrator = new Migrator(kernel);
    const provisioner = new Provisioner({ ...kernel, ...config.migrations, router, migrator });
    const parts = { ...kernel, router, migrator, provisioner };
    const fleet = new Fleet({ ...parts, tries: config.migrations });
    const checks = new FleetChecks(parts);
    const databaseOf: DatabaseOf = (work, module) => provisioner.databaseOf(work, module);
    executor.guardWrites(createWriteBarrier(db));
    return {
      router,
      groups,
      databaseOf,
      receipts: new Receipts({ hostTarget: host.target, databaseOf, executor }),
      systemModule: tenancyModule,
      menus: [
        {
          id: "databases",
          title: "Databases",
          path: "/admin/databases",
          icon: "database",
          parent: "portico.platform",
          order: 30,
          permission: manageConnections,
        },
      ],
      endpoints: fleetEndpoints(db),
      kinds: [databaseKind(parts)],
      gauges: fleetGauges(db),
      register: (registry) => router.register(registry),
      tasks: [
        handle(planFleet, (scope) => modules.withLatest((generation) => fleet.plan(scope, generation))),
        handle(prepareDatabase, ({ database, attempt }) =>
          modules.withLatest((generation) => fleet.prepare(database, attempt, generation)),
        ),
        handle(checkFleet, () => checks.queueAll()),
        handle(checkDatabase, ({ database }) =>
          modules.withLatest((generation) => checks.check(database, generation)),
        ),
      ],
      async start() {
        await (config.migrations.seedOnStart
          ? applyMigrations(db)
          : addJob(db, planFleet, {}, { key: planFleet.name }));
        watchers.watch(
          "fleet",
          checkSeconds,
          async () => void (await addJob(db, checkFleet, {}, { key: checkFleet.name })),
        );
        watchers.watch(lostNodeTopic, config.events.sweepSeconds, async () =>
          outbox.relay.sweep(await listDatabases(db, router)),
        );
      },
    };
  },
});
