import { and, eq } from "drizzle-orm";
import { whileWaiting } from "../../foundation/base/while-waiting";
import {
  type ConnectionTarget,
  describeTarget,
  fingerprintOf,
} from "../../foundation/data/connection-strings/connection-target";
import { publishFromHost } from "../../foundation/data/outbox";
import { tenantSchemas } from "../../foundation/data/tables/fleet";
import { addJob } from "../../foundation/jobs/job-queue";
import type { ModuleInstance } from "../../kernel/loader/module-instance";
import type { Logger } from "../../sdk/context";
import { portalEvents } from "../../sdk/portal-events";
import { planFleet } from "../tenancy";
import { withEverHidden } from "./hidden-fields";
import { historyTriggersOf } from "./history-triggers-of";
import { type FleetParts, migrateModule } from "./migrate-module";

const reminderMs = 30_000;
const stillMigrating =
  "A migration is still running. It may be waiting for a move, another migration or an old transaction";

interface Progress {
  /** Known once this node has checked the schema. */
  searchPath?: string;
  running?: Promise<void>;
}

/** Migrates the databases of running modules, and remembers which of them this node has seen to be isolated. */
export class Migrator {
  private readonly progress = new WeakMap<ModuleInstance, Map<string, Progress>>();

  constructor(private readonly options: FleetParts & { readonly log: Logger }) {}

  migrate(module: ModuleInstance, target: ConnectionTarget): Promise<void> {
    return this.once(module, target, true);
  }

  /** For a database that is on record as current. */
  check(module: ModuleInstance, target: ConnectionTarget): Promise<void> {
    return this.once(module, target, false);
  }

  hasChecked(module: ModuleInstance, target: ConnectionTarget): boolean {
    return this.progressOf(module, target).searchPath !== undefined;
  }

  searchPathOf(module: ModuleInstance, target: ConnectionTarget): string {
    const { searchPath } = this.progressOf(module, target);
    if (searchPath === undefined) throw new Error(`The database of "${module.id}" has not been checked.`);
    return searchPath;
  }

  /** Tenants of one database share a run: separate runs would use up its connections while waiting for the lock. */
  private once(module: ModuleInstance, target: ConnectionTarget, createsDatabase: boolean): Promise<void> {
    const progress = this.progressOf(module, target);
    progress.running ??= this.run(module, target, createsDatabase)
      .then((searchPath) => void Object.assign(progress, { searchPath }))
      .finally(() => Object.assign(progress, { running: undefined }));
    return progress.running;
  }

  private async run(
    module: ModuleInstance,
    target: ConnectionTarget,
    createsDatabase: boolean,
  ): Promise<string> {
    const { db, log } = this.options;
    const { id: moduleId, migrations, code, manifest } = module;
    const history = await withEverHidden(db, moduleId, historyTriggersOf(module));
    const schema = { moduleId, migrations, code, history, sharedTables: module.database?.sharedTables ?? [] };
    const database = describeTarget(target);
    const { applied, isNew, searchPath } = await whileWaiting(
      migrateModule(this.options, target, schema, { createsDatabase }),
      () => log.warn(stillMigrating, { module: moduleId, database }),
      reminderMs,
    );
    if (isNew) await this.seedAgain(moduleId, database);
    if (applied.length > 0) {
      const payload = { moduleId, version: manifest.version, database, migrations: [...applied] };
      await publishFromHost(db, portalEvents.migrationsApplied, payload);
    }
    return searchPath;
  }

  /** The schema was just created, so tenants recorded as current have no seed data in it. Marks them as behind. */
  private async seedAgain(moduleId: string, database: string): Promise<void> {
    const { db, log } = this.options;
    const isHere = and(eq(tenantSchemas.moduleId, moduleId), eq(tenantSchemas.database, database));
    await db.transaction(async (transaction) => {
      const stale = await transaction
        .update(tenantSchemas)
        .set({ status: "behind" })
        .where(and(isHere, eq(tenantSchemas.status, "current")))
        .returning();
      if (stale.length === 0) return;
      log.warn("A module's schema was missing from a database, and has been made again", {
        module: moduleId,
        database,
      });
      await addJob(transaction, planFleet, {}, { key: planFleet.name });
    });
  }

  private progressOf(module: ModuleInstance, target: ConnectionTarget): Progress {
    const byTarget = this.progress.get(module) ?? new Map<string, Progress>();
    const progress = byTarget.get(fingerprintOf(target)) ?? {};
    this.progress.set(module, byTarget.set(fingerprintOf(target), progress));
    return progress;
  }
}
