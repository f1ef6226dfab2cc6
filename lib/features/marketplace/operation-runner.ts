import { eq } from "drizzle-orm";
import { describeError } from "../../foundation/base/describe-error";
import { quoteList } from "../../foundation/base/quote-list";
import { withAdvisoryLock } from "../../foundation/data/advisory-lock";
import type { ConnectionTarget } from "../../foundation/data/connection-strings/connection-target";
import { notify } from "../../foundation/data/notifications";
import { moduleOperations, modules } from "../../foundation/data/tables/modules";
import { outlineOf } from "../../kernel/loader/module-instance";
import type { Staged } from "../../kernel/loader/staging";
import {
  type InstalledModule,
  listInstalled,
  modulesTopic,
  recordDeclarations,
  saveInstalled,
} from "../../kernel/modules/installed-modules";
import { type ModuleHost, type ModuleHostOptions, recordWaiting } from "../../kernel/modules/module-host";
import { announceNode } from "../../kernel/modules/nodes";
import { applyPlan, type Outcome } from "./apply-plan";
import type { Marketplace } from "./marketplace";
import type { OperationRow } from "./operation-queue";
import { type OperationRequest, operationRequestSchema } from "./operation-request";
import { recordOperation } from "./record-operation";

export interface OperationRunnerOptions extends Omit<ModuleHostOptions, "drainSeconds"> {
  readonly target: ConnectionTarget;
  readonly host: ModuleHost;
  readonly marketplace: Marketplace;
}

const maxAttempts = 3;

/** Runs queued operations, one at a time across all nodes. */
export class OperationRunner {
  constructor(private readonly options: OperationRunnerOptions) {}

  async runQueued(): Promise<void> {
    const { host, marketplace, target } = this.options;
    if (!(await marketplace.operations.oldestUnfinished())) return;
    await withAdvisoryLock(target, "module operations", async () => {
      for (;;) {
        const operation = await marketplace.operations.oldestUnfinished();
        if (!operation) return;
        await host.changes.run(() => this.run(operation));
      }
    });
  }

  /** Under the lock, an operation that is already running was left by a node that died. */
  private async run({ id, request, attempts, isCommitted }: OperationRow): Promise<void> {
    const { host, marketplace, log } = this.options;
    const { operations } = marketplace;
    try {
      await host.reconcile();
      if (!isCommitted) {
        if (attempts === maxAttempts)
          throw new Error(
            `The portal stopped ${maxAttempts} times during this operation. Nothing was changed.`,
          );
        await operations.amend(id, { status: "running", attempts: attempts + 1, steps: ["Check the plan"] });
        await this.perform(id, operationRequestSchema.parse(request));
      }
    } catch (error) {
      log.warn("A module operation failed", { operation: id, error });
      return this.finish(id, describeError(error));
    }
    await this.finish(id, null);
  }

  private async finish(id: number, failure: string | null): Promise<void> {
    const { db, marketplace } = this.options;
    await db.transaction(async (transaction) => {
      const [row] = await transaction.select().from(moduleOperations).where(eq(moduleOperations.id, id));
      // A connection that is lost at the commit throws, although the commit may have gone through.
      const error = row?.isCommitted ? null : failure;
      const outcome = {
        status: error === null ? "succeeded" : "failed",
        error,
        finishedAt: new Date(),
      } as const;
      await marketplace.operations.amend(id, outcome, transaction);
      await recordOperation(transaction, { ...(row as OperationRow), ...outcome });
    });
  }

  private async perform(id: number, request: OperationRequest): Promise<void> {
    const { db, host, marketplace, packages, folders, node, log } = this.options;
    const report = (step: string): Promise<void> => marketplace.operations.addStep(id, step);
    const plan = await marketplace.approve(request, "stored");
    if (request.kind === "purge") return this.purge(request.moduleId, report);
    const before = await listInstalled(db);
    const outcome = applyPlan(request, plan, before);
    const versionIn = (rows: readonly InstalledModule[]) =>
      rows.find((row) => row.id === request.moduleId)?.version ?? null;
    await marketplace.operations.amend(id, {
      fromVersion: versionIn(before),
      toVersion: versionIn(outcome.rows),
    });

    if (outcome.unpack.length > 0) await report("Verify and unpack");
    for (const row of outcome.unpack) await folders.unpack(await packages.open(row.id, row.version));
    const essential = new Set([...host.current.modules.keys(), ...outcome.changed.map((row) => row.id)]);
    const staged = await host.stage(outcome.rows, { essential, report });
    try {
      await this.refuseFailures(staged, essential, outcome, before);
      await report("Save and switch over");
      await this.commit(id, staged, outcome);
    } catch (error) {
      staged.generation.release();
      throw error;
    }
    host.swap(staged.generation, outcome.rows);

    // The operation has taken effect, so nothing below may report it as failed.
    try {
      await announceNode(db, node, staged.generation);
      if (outcome.removed) await folders.remove(outcome.removed);
    } catch (error) {
      log.warn("Work that follows a module operation failed", { operation: id, error });
    }
  }

  private async refuseFailures(
    { failures, waiting }: Staged,
    essential: ReadonlySet<string>,
    { changed }: Outcome,
    before: readonly InstalledModule[],
  ): Promise<void> {
    const { db, host, packages } = this.options;
    const failure = failures.find(({ moduleId }) => essential.has(moduleId));
    if (failure) {
      const row = changed.find(({ id }) => id === failure.moduleId);
      if (row) await packages.recordFailure(row.id, row.version);
      // With no running version to fall back on, the module is listed with what went wrong.
      const earlier = before.find(({ id }) => id === row?.id);
      const isListed = earlier ? earlier.state !== "Ready" : failure.phase !== "prepare";
      if (row && isListed && changed.length === 1)
        await saveInstalled(db, { ...row, state: "Error", reason: failure.reason });
      throw failure.error;
    }
    const stalled = changed.find(({ id, isEnabled }) => isEnabled && waiting.has(id));
    // Fail if a running or newly installed module would lack a dependency. A module that was not running may wait.
    if (stalled && (host.current.modules.has(stalled.id) || !before.some(({ id }) => id === stalled.id))) {
      const needed = quoteList(waiting.get(stalled.id) ?? []);
      throw new Error(
        `"${stalled.id}" ${stalled.version} needs ${needed} to be running. Install or enable that first.`,
      );
    }
  }

  private commit(id: number, staged: Staged, { rows, changed, removed, changes }: Outcome): Promise<void> {
    const { db, host, marketplace, packages, loader } = this.options;
    return db.transaction(async (transaction) => {
      for (const row of changed) await saveInstalled(transaction, row);
      if (removed) await transaction.delete(modules).where(eq(modules.id, removed));
      for (const { moduleId, reason } of staged.failures) {
        await transaction.update(modules).set({ state: "Error", reason }).where(eq(modules.id, moduleId));
      }
      for (const module of staged.generation.modules.values()) {
        if (host.current.modules.get(module.id) === module) continue;
        await recordDeclarations(transaction, module, staged.generation, loader.kinds);
        await packages.recordRun(transaction, module.manifest, outlineOf(module));
      }
      await recordWaiting(transaction, rows, staged);
      for (const change of changes)
        for (const kind of loader.kinds) await kind.changed?.(change, transaction);
      await marketplace.operations.amend(id, { isCommitted: true }, transaction);
      await notify(transaction, modulesTopic);
    });
  }

  private async purge(moduleId: string, report: (step: string) => Promise<void>): Promise<void> {
    const { packages, folders, loader } = this.options;
    await report("Delete the data");
    const connections = (await packages.list(moduleId)).flatMap(({ outline }) => outline.connection ?? []);
    // Run every purge even if one fails, so that settings and deliveries are deleted while a database is down.
    const results = await Promise.allSettled(
      loader.kinds.map((kind) => kind.purge?.(moduleId, [...new Set(connections)])),
    );
    for (const result of results) if (result.status === "rejected") throw result.reason;
    await report("Delete the packages");
    await folders.remove(moduleId);
    await packages.forget(moduleId);
  }
}
