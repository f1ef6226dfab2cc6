import { moduleSchemaName } from "../../../sdk/database-names";
import { portalModuleId } from "../../../sdk/names";
import { PorticoError } from "../../../sdk/portico-error";
import { describeError, errorCode } from "../../base/describe-error";
import type { ConnectionPool, Lease } from "../connection-pool";
import type { ConnectionTarget } from "../connection-strings/connection-target";
import { ensureDatabase } from "../ensure-database";
import { admitAllTenants } from "../isolation/secure-schema";
import { dropModuleSchema } from "./drop-module-schema";
import { migrationErrors } from "./errors";
import { syncHistoryTriggers } from "./history-triggers";
import { type MendOptions, mendSchema } from "./mend-schema";
import { findPending, isPortals, MigrationHistory, unusedMark } from "./migration-history";
import { inMigrationTransaction } from "./migration-lock";
import { MigrationRun } from "./migration-run";
import type { ModuleSchema } from "./module-schema";
import { type MigrationPlan, planMigration } from "./plan-migration";
import { databaseSupport, moduleSupport } from "./support-migrations";

export const portalSchema: ModuleSchema = {
  moduleId: portalModuleId,
  migrations: databaseSupport,
  sharedTables: ["outbox"],
};

export interface MigrateOptions extends Pick<MendOptions, "onOpenTables"> {
  /** "transfer" (copying or deleting rows) adds the all-tenants policy, and leaves a new schema marked as unused. */
  readonly purpose?: "serve" | "transfer";
  /** Pass false for a database that has been in use: if it is missing, it must not be recreated empty. */
  readonly createsDatabase?: boolean;
}

export interface Migrated {
  readonly applied: readonly string[];
  /** Whether nothing has served from the schema before. */
  readonly isNew: boolean;
  readonly searchPath: string;
}

/** Brings a module's schema up to date in a database, and makes sure that it keeps tenants apart. */
export async function migrateIn(
  pool: ConnectionPool,
  target: ConnectionTarget,
  module: ModuleSchema,
  options: MigrateOptions = {},
): Promise<Migrated> {
  const lease = await pool.lease(target).catch(async (error: Error) => {
    if (errorCode(error.cause) !== "3D000" || options.createsDatabase === false) throw error;
    await ensureDatabase(target);
    return pool.lease(target);
  });
  try {
    if (module.moduleId !== portalModuleId) await migrateSchema(lease, portalSchema, {});
    const migrated = await migrateSchema(lease, module, options);
    lease.release();
    return { ...migrated, applied: migrated.applied.filter((name) => !isPortals(name)) };
  } catch (error) {
    // Close the connection: a failed migration may have left session settings that a request must not inherit.
    lease.abandon();
    throw error;
  }
}

async function migrateSchema(lease: Lease, given: ModuleSchema, options: MigrateOptions): Promise<Migrated> {
  const { sql } = lease;
  const module = { ...given, migrations: [...moduleSupport, ...given.migrations] };
  const schema = moduleSchemaName(module.moduleId);
  const history = new MigrationHistory(sql, schema);
  const before = await lease.inTime(history.read());
  const isNew = before.size === 0 || before.has(unusedMark);
  const isTransfer = options.purpose === "transfer";
  const mend = (admitsAllTenants: boolean): Promise<string> =>
    mendSchema(lease, module, { ...options, admitsAllTenants });

  // Every file is read before the first one runs.
  const plans = await Promise.all(findPending(module.migrations, before).map(planMigration));
  const run = new MigrationRun(lease, module, plans);
  if (plans.length > 0 && !isNew) {
    await mend(true);
    // A backfill must not write into the history what this version hides from it.
    if (module.history) await syncHistoryTriggers(sql, schema, module.history, "hide-only");
  }
  await admitNamedSchemas(lease, schema, plans);
  await run.run().catch(async (error: unknown) => {
    if (!isNew) throw withKeptMigrations(error, run.kept);
    await dropModuleSchema(sql, module.moduleId, async () => (await history.read()).has(unusedMark)).catch(
      () => {},
    );
    throw error;
  });
  const searchPath = await mend(isTransfer);
  if (module.history) await syncHistoryTriggers(sql, schema, module.history, "all");
  if (isNew && !isTransfer) {
    await inMigrationTransaction(sql, async () => {
      if (findPending(module.migrations, await history.read()).length > 0)
        throw new Error("Another node failed to migrate this database at the same moment. Try again.");
      await history.forget(unusedMark);
    });
  }
  return { applied: run.applied, isNew, searchPath };
}

/** A backfill may read another module's tables, and must not find them empty. */
async function admitNamedSchemas(lease: Lease, own: string, plans: readonly MigrationPlan[]): Promise<void> {
  const texts = plans.flatMap(({ steps }) =>
    steps.flatMap(({ statements }) => statements.map(({ text }) => text)),
  );
  const named = new Set(texts.flatMap((text) => text.toLowerCase().match(/\bmod_\w+(?="?\.)/g) ?? []));
  named.delete(own);
  for (const schema of named) await inMigrationTransaction(lease.sql, () => admitAllTenants(lease, schema));
}

function withKeptMigrations(error: unknown, kept: readonly string[]): unknown {
  if (kept.length === 0 || !PorticoError.is(error)) return error;
  const message = `${describeError(error).replace(/\.$/, "")}. Those before it stay applied, so do not change them: ${kept.join(", ")}.`;
  return migrationErrors.MigrationFailed(message, { cause: error.cause });
}
