import { eq } from "drizzle-orm";
import type { Cipher } from "../../foundation/base/cipher";
import { describeError } from "../../foundation/base/describe-error";
import { groupBy } from "../../foundation/base/group-by";
import { withAdvisoryLock } from "../../foundation/data/advisory-lock";
import type { ConnectionPool, PoolOptions } from "../../foundation/data/connection-pool";
import { describeTarget } from "../../foundation/data/connection-strings/connection-target";
import { parseConnectionString } from "../../foundation/data/connection-strings/parse-connection-string";
import { ensureDatabase } from "../../foundation/data/ensure-database";
import type { HostDatabase } from "../../foundation/data/host-database";
import { type MoveSource, tenantMoves } from "../../foundation/data/tables/fleet";
import { type TenantRecord, tenants } from "../../foundation/data/tables/tenants";
import { withWatchedPool } from "../../foundation/data/with-watched-pool";
import { findTenant, getTenant } from "../../kernel/execution/find-tenant";
import type { PackageStore } from "../../kernel/packages/package-store";
import type { Route, Router } from "../databases";
import { isSameDatabase, unlessDatabaseIsMissing, waitForWriters } from "../databases";
import { eraseRows } from "../erasure";
import { switchConnections } from "./change-connections";
import { moveErrors } from "./errors";
import { MoveProgress } from "./move-progress";
import { failMove, findMove, getMove, type Move } from "./move-record";
import { type Copy, listRerouted, planCopies } from "./plan-copies";
import { countSource, refuseStaleRows, runCopy } from "./run-copy";

export interface MoverOptions {
  readonly host: HostDatabase;
  readonly limits: PoolOptions;
  readonly deadlineSeconds: number;
  readonly router: Router;
  readonly packages: PackageStore;
  readonly cipher: Cipher;
}

/** Moves a tenant's rows. The source is only read and the switch is one transaction, so any step can be run again. */
export class Mover {
  constructor(private readonly options: MoverOptions) {}

  async run(moveId: number): Promise<void> {
    const { host, limits, deadlineSeconds } = this.options;
    const queued = await findMove(host.db, moveId);
    if (!queued) return;
    await this.exclusively(queued.tenantId, async () => {
      const move = await findMove(host.db, moveId);
      const tenant = await findTenant(host.db, queued.tenantId);
      if (!move || move.finishedAt || !tenant) return;
      const progress = new MoveProgress(host.db, moveId, deadlineSeconds);
      const copied: Copy[] = [];
      const work = (pool: ConnectionPool): Promise<void> => this.move(pool, move, tenant, progress, copied);
      await withWatchedPool(limits, work, progress.signal)
        .finally(() => progress.stop())
        .catch(async (error: unknown) => {
          await failMove(host.db, move, { error: describeError(error) });
          // Best effort: if this clean-up fails, the next move to the same target reports the leftover rows.
          await this.removeCopies(tenant.id, this.endsOf(copied, "to")).catch(() => {});
        });
    });
  }

  /** Deletes the rows that a move left behind. */
  removeSource(tenantId: string, moveId: number): Promise<void> {
    const { db } = this.options.host;
    return this.exclusively(tenantId, async () => {
      await this.removeCopies(tenantId, (await getMove(db, tenantId, moveId)).sources).catch(
        (cause: unknown) => {
          throw moveErrors.CopyNotRemoved({ reason: describeError(cause) }, { cause });
        },
      );
      await db.update(tenantMoves).set({ sources: [] }).where(eq(tenantMoves.id, moveId));
    });
  }

  /** Deletes a tenant's rows from each place, except where that is the database which it uses now. */
  private async removeCopies(tenantId: string, places: readonly MoveSource[]): Promise<void> {
    const { host, router, packages, cipher, limits } = this.options;
    const tenant = await getTenant(host.db, tenantId);
    for (const [connectionString, copies] of groupBy(places, (each) => cipher.open(each.connectionString))) {
      const database = parseConnectionString(connectionString);
      await withWatchedPool(limits, async (pool) => {
        const moduleIds: string[] = [];
        for (const { moduleId, connection } of copies) {
          const { target } = await router.routeFor(tenant, connection);
          await ensureDatabase(target);
          if (!(await isSameDatabase(pool, database, target))) moduleIds.push(moduleId);
        }
        await eraseRows({ db: host.db, pool, packages }, database, { tenantId, moduleIds });
      }).catch(unlessDatabaseIsMissing);
    }
  }

  /** Adds each copy to `copied` as it commits. */
  private async move(
    pool: ConnectionPool,
    move: Move,
    tenant: TenantRecord,
    progress: MoveProgress,
    copied: Copy[],
  ): Promise<void> {
    const parts = { ...this.options, db: this.options.host.db, pool };
    const tenantId = tenant.id;
    const plan = async (onSource: (source: Route["target"]) => Promise<void>): Promise<Copy[]> => {
      const rerouted = await listRerouted(parts, tenant, move.connections);
      for (const source of new Set(rerouted.map(({ from }) => from.target))) await onSource(source);
      const copies = await planCopies(parts, rerouted);
      if (!move.mayReplace) for (const copy of copies) await refuseStaleRows(pool, copy, tenantId);
      return copies;
    };

    await progress.step("Migrate the target");
    await plan(ensureDatabase);
    await progress.step("Pause the tenant's writes", async (transaction) => {
      await transaction.update(tenants).set({ isMoving: true }).where(eq(tenants.id, tenantId));
    });
    // A module may have been installed or updated up to the pause.
    const copies = await plan((source) => waitForWriters(pool, source, tenantId));
    let totalRows = 0;
    for (const copy of copies) totalRows += await countSource(pool, copy, tenantId);
    // From now on, any tenant rows in the target come from this move, so a retry after a crash may replace them.
    await progress.save({ mayReplace: true, totalRows });

    for (const copy of copies) {
      await progress.step(
        `Copy and verify ${copy.modules.map(({ module }) => module.manifest.name).join(", ")}`,
      );
      await runCopy(pool, copy, {
        tenantId,
        keepsSharedRows: move.keepsSharedRows,
        onRows: (count) => progress.addRows(count),
        // Throws if the move has ended: had this node lost its lock, another node could have made the target live.
        beforeCommit: () => progress.save(),
      });
      copied.push(copy);
    }

    await progress.step("Switch over");
    await progress.save(
      { status: "succeeded", sources: this.endsOf(copies, "from"), finishedAt: new Date() },
      (transaction) => switchConnections(transaction, tenant, move.connections),
    );
  }

  private endsOf(copies: readonly Copy[], end: "from" | "to"): MoveSource[] {
    return copies
      .flatMap(({ modules }) => modules)
      .map(({ module: { moduleId, connection }, [end]: route }) => ({
        moduleId,
        connection,
        database: describeTarget(route.target),
        connectionString: this.options.cipher.seal(route.connectionString),
      }));
  }

  private exclusively(tenantId: string, work: () => Promise<void>): Promise<void> {
    return withAdvisoryLock(this.options.host.target, `move ${tenantId}`, work);
  }
}
