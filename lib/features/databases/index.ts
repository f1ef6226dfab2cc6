import { eq, sql } from "drizzle-orm";
import type { ConnectionTarget } from "../../foundation/data/connection-strings/connection-target";
import { tenantSchemas } from "../../foundation/data/tables/fleet";
import { modules } from "../../foundation/data/tables/modules";
import { tenants } from "../../foundation/data/tables/tenants";
import type { JobEngine } from "../../foundation/jobs/job-engine";
import { addJob } from "../../foundation/jobs/job-queue";
import type { Core, Feature } from "../../kernel/feature";
import type { PackageStore } from "../../kernel/packages/package-store";
import { currentContext, tenantDirectory } from "../../sdk/context";
import { PorticoError } from "../../sdk/portico-error";
import { Cleaner } from "../erasure/cleaner";
import { connectionEndpoints } from "../moves/connection-endpoints";
import { tenancyJobs } from "../moves/move-tasks";
import { Mover } from "../moves/mover";
import type { Groups } from "./choose-connection";
import { databaseKind } from "./database-kind";
import { Fleet } from "./fleet";
import { FleetChecks } from "./fleet-checks";
import { fleetEndpoints } from "./fleet-endpoints";
import { applyMigrations, checkFleet, planFleet, removeLeftovers } from "./fleet-tasks";
import { Migrator } from "./migrator";
import { Preparer } from "./provisioner";
import { Router } from "./router";

export interface TenancyParts {
  readonly hostStrings: ReadonlyMap<string, string>;
  readonly groups: Groups;
  readonly packages: PackageStore;
  readonly jobs: JobEngine;
  /** Whether it succeeded. */
  emptyOutbox(target: ConnectionTarget): Promise<boolean>;
}

export interface TenancyFeature extends Feature {
  readonly endpoints: ReturnType<typeof connectionEndpoints> & ReturnType<typeof fleetEndpoints>;
  readonly locate: Preparer["locate"];
  listDatabases(): Promise<ConnectionTarget[]>;
}

const checkSeconds = 3600;

export function createTenancy(
  core: Core,
  { hostStrings, groups, packages, jobs, emptyOutbox }: TenancyParts,
): TenancyFeature {
  const { config, db, host, pool, cipher, executor, log } = core;
  const router = new Router({ hostStrings, groups, cipher, executor });
  const migrator = new Migrator({ db, pool, packages, log });
  const { requestWaitSeconds } = config.migrations;
  const preparer = new Preparer({ db, migrator, router, executor, log, requestWaitSeconds });
  const cleaner = new Cleaner({ db, limits: config.pool, router, packages, cipher });
  const mover = new Mover({ host, limits: config.pool, ...config.moves, router, packages, cipher });
  const fleet = new Fleet({ db, router, migrator, preparer, tries: config.migrations });
  const checks = new FleetChecks({ db, router, migrator, log });
  return {
    endpoints: {
      ...connectionEndpoints({ db, cipher, router, groups, packages, mover }),
      ...fleetEndpoints(db),
    },
    locate: (work, module) => preparer.locate(work, module),
    kinds: [databaseKind({ db, router, migrator, preparer, cleaner, log })],
    register(registry) {
      router.register(registry);
      registry.addScoped(tenantDirectory, (services) => async () => {
        if (services.get(currentContext).tenant)
          throw new PorticoError("forbidden", "Forbidden", "Only the host side can list tenants.");
        return db.select({ id: tenants.id, name: tenants.name }).from(tenants).orderBy(tenants.slug);
      });
    },
    async start() {
      await (config.migrations.seedOnStart
        ? applyMigrations(db)
        : addJob(db, planFleet, {}, { key: planFleet.name }));
      jobs.work(
        config.migrations.concurrency,
        tenancyJobs({
          db,
          modules: core.modules(),
          executor,
          fleet,
          checks,
          mover,
          cleaner,
          router,
          packages,
          emptyOutbox,
        }),
      );
      core.watchers.watch("fleet", checkSeconds, async () => {
        for (const task of [checkFleet, removeLeftovers]) await addJob(db, task, {}, { key: task.name });
      });
    },
    async listDatabases() {
      const oneUserOfEach = await db
        .selectDistinctOn([tenantSchemas.database], {
          tenant: tenants,
          connection: sql<string>`coalesce(${modules.outline} ->> 'connection', '')`,
        })
        .from(tenantSchemas)
        .innerJoin(modules, eq(modules.id, tenantSchemas.moduleId))
        .leftJoin(tenants, eq(tenants.id, tenantSchemas.tenantId));
      const routes = await Promise.allSettled(
        oneUserOfEach.map(({ tenant, connection }) => router.routeFor(tenant, connection)),
      );
      return routes.flatMap((route) => (route.status === "fulfilled" ? [route.value.target] : []));
    },
  };
}
