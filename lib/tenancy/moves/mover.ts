import { eq } from "drizzle-orm";
import type { Cipher } from "../../base/cipher";
import { describeError } from "../../base/describe-error";
import { withAdvisoryLock } from "../../data/advisory-lock";
import { Borrower } from "../../data/connection-budget";
import type { ConnectionPool } from "../../data/connection-pool";
import { describeTarget } from "../../data/connection-strings/connection-target";
import { parseConnectionString } from "../../data/connection-strings/parse-connection-string";
import { ensureDatabase } from "../../data/ensure-database";
import type { HostDatabase } from "../../data/host-database";
import { migrateIn } from "../../data/migrations/migrate-in";
import { tenantMoves } from "../../data/tables/fleet";
import { type TenantRecord, tenants } from "../../data/tables/tenants";
import type { PackageStore } from "../../modules/packages/package-store";
import { migrationsIn } from "../../modules/packages/read-package";
import { moduleSchemaName } from "../../sdk/database-names";
import { PorticoError } from "../../sdk/portico-error";
import { switchConnections } from "../connections/change-connections";
import type { Route, Router } from "../connections/router";
import { findTenant, getTenant } from "../find-tenant";
import { copyRows } from "./copy-rows";
import { appliedMigrations, listModulesWithData, type ModuleWithData } from "./stored-schemas";
import { type Access, asTenantIn, countRows, deleteRows } from "./tenant-rows";
import { isSameDatabase, waitForWriters } from "./write-barrier";

type Move = typeof tenantMoves.$inferSelect;

interface Leg {
  readonly module: ModuleWithData;
  readonly schema: string;
  readonly from: Route;
  readonly to: Route;
}

export interface MoverOptions {
  readonly host: HostDatabase;
  readonly pool: ConnectionPool;
  readonly router: Router;
  readonly packages: PackageStore;
  readonly cipher: Cipher;
}

/** Moves a tenant's rows. The source is only read and the switch is one transaction, so any step can be run again. */
export class Mover {
  constructor(private readonly options: MoverOptions) {}

  async run(moveId: number): Promise<void> {
    const { db } = this.options.host;
    const queued = await this.find(moveId);
    if (!queued) return;
    await this.exclusively(queued.tenantId, async () => {
      const move = await this.find(moveId);
      const tenant = await findTenant(db, queued.tenantId);
      if (!move || move.finishedAt || !tenant) return;
      try {
        await this.move(move, tenant);
      } catch (error) {
        await db.transaction(async (transaction) => {
          if ((await transaction.select().from(tenantMoves).where(eq(tenantMoves.id, moveId)))[0]?.finishedAt)
            return;
          await transaction.update(tenants).set({ isMoving: false }).where(eq(tenants.id, tenant.id));
          await this.amend(
            moveId,
            { status: "failed", error: describeError(error), finishedAt: new Date() },
            transaction,
          );
        });
      }
    });
  }

  /** Deletes the rows that a move left behind, except where the tenant has since come back. */
  async removeSource(tenantId: string, moveId: number): Promise<void> {
    const { host, router, cipher } = this.options;
    await this.exclusively(tenantId, async () => {
      const move = await this.find(moveId);
      if (move?.tenantId !== tenantId)
        throw new PorticoError("not-found", "NotFound", "This tenant has no such move.");
      const tenant = await getTenant(host.db, tenantId);
      for (const { moduleId, connection, connectionString } of move.sources) {
        const source = parseConnectionString(cipher.open(connectionString));
        if (await isSameDatabase(source, (await router.routeFor(tenant, connection)).target)) continue;
        await asTenantIn(this.accessTo(tenantId), source, (each) =>
          deleteRows(each, moduleSchemaName(moduleId)),
        );
      }
      await this.amend(moveId, { sources: [] });
    });
  }

  /** Deletes a deleted tenant's rows from the host's databases. Databases of its own are left as they are. */
  async erase(tenantId: string): Promise<void> {
    for (const { moduleId, connection } of await listModulesWithData(this.options.packages)) {
      const { target } = await this.options.router.routeFor(null, connection);
      await asTenantIn(this.accessTo(tenantId), target, (each) =>
        deleteRows(each, moduleSchemaName(moduleId)),
      );
    }
  }

  private async move(move: Move, tenant: TenantRecord): Promise<void> {
    const { host, cipher } = this.options;
    const access = this.accessTo(tenant.id);
    const steps: string[] = [];
    const report = (step: string): Promise<void> => {
      steps.push(step);
      return this.amend(move.id, { status: "running", steps });
    };

    await report("Migrate the target");
    const legs = await this.prepareLegs(move, tenant);
    if (!move.mayReplace) for (const leg of legs) await refuseStaleRows(access, leg);
    // From here on, rows in the target are this move's own, from before a crash.
    await this.amend(move.id, { mayReplace: true });

    await report("Pause the tenant's writes");
    await host.db.update(tenants).set({ isMoving: true }).where(eq(tenants.id, tenant.id));
    for (const source of new Set(legs.map(({ from }) => from.target)))
      await waitForWriters(source, tenant.id);
    for (const { module, schema, from, to } of legs) {
      await report(`Copy and verify ${module.manifest.name}`);
      await asTenantIn(access, from.target, (source) =>
        asTenantIn(access, to.target, async (target) => {
          await copyRows(source, target, schema);
          // Had this node lost its lock with its connection, another could have finished, and the target be live.
          if ((await this.find(move.id))?.finishedAt) throw new Error("Another node has finished this move.");
        }),
      );
    }

    await report("Switch over");
    const sources = legs.map(({ module: { moduleId, connection }, from }) => ({
      moduleId,
      connection,
      database: describeTarget(from.target),
      connectionString: cipher.seal(from.connectionString),
    }));
    await host.db.transaction(async (transaction) => {
      await switchConnections(transaction, tenant, move.connections);
      await this.amend(move.id, { status: "succeeded", sources, finishedAt: new Date() }, transaction);
    });
  }

  /** The modules whose data changes its database, with both ends at the same migration. */
  private async prepareLegs(move: Move, tenant: TenantRecord): Promise<Leg[]> {
    const { pool, router, packages } = this.options;
    const legs: Leg[] = [];
    for (const module of await listModulesWithData(packages)) {
      const { moduleId, connection, version, outline } = module;
      const from = await router.routeFor(tenant, connection);
      const to = await router.routeFor({ ...tenant, connections: move.connections }, connection);
      if (from.target === to.target) continue;
      await ensureDatabase(from.target);
      await ensureDatabase(to.target);
      const inSource = await appliedMigrations(pool, from.target, moduleId);
      if (inSource.length === 0 || (await isSameDatabase(from.target, to.target))) continue;
      const applied = new Set([...inSource, ...(await appliedMigrations(pool, to.target, moduleId))]);
      const migrations = migrationsIn((await packages.open(moduleId, version)).files).filter(({ name }) =>
        applied.has(name),
      );
      for (const { target } of [from, to])
        await migrateIn(pool, target, { moduleId, migrations, sharedTables: outline.sharedTables });
      legs.push({ module, schema: moduleSchemaName(moduleId), from, to });
    }
    return legs;
  }

  private accessTo(tenantId: string): Access {
    return { pool: this.options.pool, borrower: new Borrower(), tenantId };
  }

  private exclusively(tenantId: string, work: () => Promise<void>): Promise<void> {
    return withAdvisoryLock(this.options.host.target, `move ${tenantId}`, work);
  }

  private async find(id: number): Promise<Move | undefined> {
    return (await this.options.host.db.select().from(tenantMoves).where(eq(tenantMoves.id, id)))[0];
  }

  private async amend(
    id: number,
    values: Partial<Omit<Move, "id">>,
    db = this.options.host.db,
  ): Promise<void> {
    await db.update(tenantMoves).set(values).where(eq(tenantMoves.id, id));
  }
}

async function refuseStaleRows(access: Access, { module, schema, to }: Leg): Promise<void> {
  const count = await asTenantIn(access, to.target, (each) => countRows(each, schema));
  if (count === 0) return;
  throw new Error(
    `${describeTarget(to.target)} already holds ${module.manifest.name} rows of this tenant (${count}), perhaps left by an earlier move. Nothing was changed. Remove the old copy first, or choose to replace it (--replace).`,
  );
}
