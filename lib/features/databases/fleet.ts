import { and, eq, inArray, type SQL, sql } from "drizzle-orm";
import { describeError } from "../../foundation/base/describe-error";
import { groupBy } from "../../foundation/base/group-by";
import { describeTarget } from "../../foundation/data/connection-strings/connection-target";
import { dataErrors } from "../../foundation/data/errors";
import type { HostDb } from "../../foundation/data/host-database";
import { randomWaitMs, type Tries } from "../../foundation/data/migrations/with-tries";
import { tenantSchemas } from "../../foundation/data/tables/fleet";
import { type TenantRecord, tenants } from "../../foundation/data/tables/tenants";
import { addJob } from "../../foundation/jobs/job-queue";
import type { Generation } from "../../kernel/loader/generation";
import type { ModuleInstance } from "../../kernel/loader/module-instance";
import { hostTenantId } from "../../sdk/database-names";
import { prepareDatabase } from "./fleet-tasks";
import type { Migrator } from "./migrator";
import type { Provisioner } from "./provisioner";
import type { Router } from "./router";

type Row = typeof tenantSchemas.$inferSelect;

export interface FleetOptions {
  readonly db: HostDb;
  readonly router: Router;
  readonly migrator: Migrator;
  readonly provisioner: Provisioner;
  readonly tries: Tries;
}

const isDue = inArray(tenantSchemas.status, ["behind", "running"]);

/** Brings every tenant's databases up to the running modules, with one job per database. */
export class Fleet {
  constructor(private readonly options: FleetOptions) {}

  /** Marks what is behind, and queues its databases. */
  async plan({ tenantId }: { tenantId?: string }, generation: Generation): Promise<void> {
    const { db } = this.options;
    const modules = [...generation.modules.values()].filter((module) => module.database);
    if (modules.length === 0) return;
    for (const tenant of (await this.findSides(tenantId === undefined ? undefined : [tenantId])).values()) {
      const rows = [];
      for (const module of modules) rows.push(await this.rowFor(module, tenant, generation));
      const hasMoved = sql`(${tenantSchemas.database}, ${tenantSchemas.version}) <> (excluded.database, excluded.version)`;
      await db
        .insert(tenantSchemas)
        .values(rows)
        .onConflictDoUpdate({
          target: [tenantSchemas.tenantId, tenantSchemas.moduleId],
          set: {
            database: sql`excluded.database`,
            version: sql`excluded.version`,
            status: sql`excluded.status`,
            error: sql`excluded.error`,
            updatedAt: sql`now()`,
          },
          setWhere: hasMoved,
        });
    }
    const ofScope = tenantId === undefined ? undefined : eq(tenantSchemas.tenantId, tenantId);
    const due = await db
      .selectDistinct({ database: tenantSchemas.database })
      .from(tenantSchemas)
      .where(and(isDue, ofScope));
    for (const { database } of due)
      await addJob(db, prepareDatabase, { database, attempt: 1 }, { key: `prepare ${database}` });
  }

  /** Migrates one database once, and seeds each of its tenants. One that fails holds up no other. */
  async prepare(database: string, attempt: number, generation: Generation): Promise<void> {
    const { db, tries } = this.options;
    const ofRunning = inArray(tenantSchemas.moduleId, [...generation.modules.keys()]);
    const isHere = and(eq(tenantSchemas.database, database), isDue, ofRunning);
    const rows = await db.update(tenantSchemas).set({ status: "running" }).where(isHere).returning();
    const sides = await this.findSides([...new Set(rows.map((row) => row.tenantId))]);
    const byModule = groupBy(rows, (row) => row.moduleId);
    const status = attempt < tries.tries ? "behind" : "failed";
    const run = {
      generation,
      migrations: new Map<unknown, Promise<unknown>>(),
      unreachable: new Map<unknown, unknown>(),
    };
    for (const module of generation.modules.values()) {
      run.migrations.clear();
      for (const row of byModule.get(module.id) ?? []) {
        await this.prepareRow(row, module, sides.get(row.tenantId), run).catch((error: unknown) =>
          db
            .update(tenantSchemas)
            .set({ status, error: describeError(error), updatedAt: new Date() })
            .where(and(isRow(row), isDue)),
        );
      }
    }
    if ((await db.$count(tenantSchemas, isHere)) === 0) return;
    const runAt = new Date(Date.now() + randomWaitMs(tries));
    await addJob(
      db,
      prepareDatabase,
      { database, attempt: attempt + 1 },
      { key: `retry ${database}`, runAt },
    );
  }

  private async prepareRow(
    row: Row,
    module: ModuleInstance,
    tenant: TenantRecord | null | undefined,
    run: DatabaseRun,
  ): Promise<void> {
    const { db, router, migrator, provisioner } = this.options;
    if (tenant === undefined) return void (await db.delete(tenantSchemas).where(isRow(row)));
    const { generation, migrations, unreachable } = run;
    const { target } = await router.routeFor(tenant, module.database?.connection ?? "", generation);
    // The row is out of date, and planning again puts it in the right queue.
    if (describeTarget(target) !== row.database) return this.plan({ tenantId: row.tenantId }, generation);
    // Each try at a server that does not answer would take the whole timeout again.
    if (unreachable.has(target)) throw unreachable.get(target);
    const placement = { module, tenant, target, generation };
    if (!migrations.has(target)) migrations.set(target, migrator.migrate(module, target));
    await migrations.get(target)?.catch((error: unknown) => {
      if (dataErrors.DatabaseUnreachable.is(error)) unreachable.set(target, error);
      throw error;
    });
    await provisioner.seed(placement);
    await provisioner.recordCurrent(placement);
  }

  private async rowFor(
    module: ModuleInstance,
    tenant: TenantRecord | null,
    generation: Generation,
  ): Promise<typeof tenantSchemas.$inferInsert> {
    const row = {
      tenantId: tenant?.id ?? hostTenantId,
      moduleId: module.id,
      version: module.manifest.version,
    };
    try {
      const { target } = await this.options.router.routeFor(
        tenant,
        module.database?.connection ?? "",
        generation,
      );
      return { ...row, database: describeTarget(target), status: "behind" };
    } catch (error) {
      return { ...row, database: "unknown", status: "failed", error: describeError(error) };
    }
  }

  private async findSides(ids: string[] | undefined): Promise<Map<string, TenantRecord | null>> {
    const found = await this.options.db
      .select()
      .from(tenants)
      .where(ids && inArray(tenants.id, ids));
    const sides = new Map<string, TenantRecord | null>(
      !ids || ids.includes(hostTenantId) ? [[hostTenantId, null]] : [],
    );
    for (const tenant of found) sides.set(tenant.id, tenant);
    return sides;
  }
}

interface DatabaseRun {
  readonly generation: Generation;
  /** Both maps are keyed by target, since tenants that share a database may use different credentials. */
  readonly migrations: Map<unknown, Promise<unknown>>;
  readonly unreachable: Map<unknown, unknown>;
}

function isRow({ tenantId, moduleId, database }: Row): SQL | undefined {
  return and(
    eq(tenantSchemas.tenantId, tenantId),
    eq(tenantSchemas.moduleId, moduleId),
    eq(tenantSchemas.database, database),
  );
}
