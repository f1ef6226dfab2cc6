import { and, eq } from "drizzle-orm";
import { describeTarget } from "../../foundation/data/connection-strings/connection-target";
import type { HostDb } from "../../foundation/data/host-database";
import { tenantSchemas } from "../../foundation/data/tables/fleet";
import { tenants } from "../../foundation/data/tables/tenants";
import { addJob } from "../../foundation/jobs/job-queue";
import type { Generation } from "../../kernel/loader/generation";
import type { Logger } from "../../sdk/context";
import { PorticoError } from "../../sdk/portico-error";
import { checkDatabase } from "./fleet-tasks";
import type { Migrator } from "./migrator";
import type { Router } from "./router";

export interface FleetCheckOptions {
  readonly db: HostDb;
  readonly router: Router;
  readonly migrator: Migrator;
  readonly log: Logger;
}

const isCurrent = eq(tenantSchemas.status, "current");

/** Checks the isolation of databases that are current, also of those that no request has reached. */
export class FleetChecks {
  constructor(private readonly options: FleetCheckOptions) {}

  async queueAll(): Promise<void> {
    const { db } = this.options;
    const all = await db
      .selectDistinct({ database: tenantSchemas.database })
      .from(tenantSchemas)
      .where(isCurrent);
    for (const { database } of all)
      await addJob(db, checkDatabase, { database }, { key: `check ${database}`, yields: true });
  }

  async check(database: string, generation: Generation): Promise<void> {
    const { db, router, migrator, log } = this.options;
    const oneUserOfEach = await db
      .selectDistinctOn([tenantSchemas.moduleId], { row: tenantSchemas, tenant: tenants })
      .from(tenantSchemas)
      .leftJoin(tenants, eq(tenants.id, tenantSchemas.tenantId))
      .where(and(eq(tenantSchemas.database, database), isCurrent));
    for (const { row, tenant } of oneUserOfEach) {
      const module = generation.modules.get(row.moduleId);
      if (!module?.database || module.manifest.version !== row.version) continue;
      try {
        const { target } = await router.routeFor(tenant, module.database.connection, generation);
        if (describeTarget(target) === database) await migrator.check(module, target);
      } catch (error) {
        log.warn("A database could not be checked", { module: module.id, database, error });
        // Each further try would take the whole timeout again.
        if (PorticoError.is(error) && error.kind === "unavailable") return;
      }
    }
  }
}
