import { setTimeout as sleep } from "node:timers/promises";
import type { ISql } from "postgres";
import { describeError, errorCode } from "../../base/describe-error";
import { PorticoError } from "../../sdk/portico-error";
import type { Migration } from "./migration";

export interface MigrationRun {
  readonly schema: string;
  readonly historyTable: string;
  readonly migrations: readonly Migration[];
  /** These run inside the transaction, before and after the pending migrations. */
  before?(): Promise<void>;
  after?(): Promise<void>;
}

const lockNotAvailable = "55P03";
const maxLockAttempts = 20;

/**
 * Applies what is pending, with its history rows, in one transaction under the database's migration lock.
 * `sql` must be a single session. Returns the names that it applied.
 */
export async function applyMigrations(sql: ISql, run: MigrationRun): Promise<string[]> {
  if ((await findPending(sql, run)).length === 0) return [];
  for (let attempt = 1; ; attempt++) {
    try {
      return await inMigrationTransaction(sql, () => applyPending(sql, run));
    } catch (error) {
      const cause = PorticoError.is(error) ? error.cause : error;
      if (errorCode(cause) !== lockNotAvailable || attempt === maxLockAttempts) throw error;
      await sleep(250);
    }
  }
}

export async function inMigrationTransaction<T>(sql: ISql, work: () => Promise<T>): Promise<T> {
  await sql.unsafe("begin");
  try {
    await sql`select pg_advisory_xact_lock(hashtext('portico'), hashtext('migrations'))`;
    // Requests queue behind a migration that waits for a table. Giving way sooner than the deadlock
    // detector acts means that the migration retries, and no request is ever the victim.
    await sql`set local lock_timeout = '500ms'`;
    const result = await work();
    await sql.unsafe("commit");
    return result;
  } catch (error) {
    await sql.unsafe("rollback").catch(() => {});
    throw error;
  }
}

async function applyPending(sql: ISql, run: MigrationRun): Promise<string[]> {
  // Another node may have applied them while this one waited for the lock.
  const pending = await findPending(sql, run);
  if (pending.length === 0) return [];
  const history = sql.identifier(run.schema, run.historyTable);
  await run.before?.();
  await sql`create table if not exists ${history} (
    name text primary key, hash text not null, applied_at timestamptz not null default now())`;
  for (const migration of pending) {
    try {
      await sql.unsafe(migration.sql);
    } catch (cause) {
      const message = `Migration ${migration.name} failed: ${describeError(cause)}`;
      throw new PorticoError("invalid", "MigrationFailed", message, { cause });
    }
    await sql`insert into ${history} (name, hash) values (${migration.name}, ${migration.hash})`;
  }
  await run.after?.();
  return pending.map((migration) => migration.name);
}

async function findPending(
  sql: ISql,
  { schema, historyTable, migrations }: MigrationRun,
): Promise<Migration[]> {
  const tables =
    await sql`select 1 from pg_tables where schemaname = ${schema} and tablename = ${historyTable}`;
  const rows =
    tables.length > 0 ? await sql`select name, hash from ${sql.identifier(schema, historyTable)}` : [];
  const applied = new Map(rows.map((row) => [row.name, row.hash]));
  const changed = migrations.find(({ name, hash }) => applied.has(name) && applied.get(name) !== hash);
  if (changed) {
    throw new PorticoError(
      "conflict",
      "MigrationChanged",
      `Migration ${changed.name} was changed after it was applied. Restore it, and put the change in a new migration.`,
    );
  }
  refuseReordering(
    migrations.map(({ name }) => name),
    applied,
  );
  return migrations.filter(({ name }) => !applied.has(name));
}

/** It would work here, and run in another order in each database that is made later. */
function refuseReordering(all: readonly string[], applied: ReadonlyMap<string, string>): void {
  // The portal's own go ahead of a module's, however late they are added.
  const names = all.filter((name) => !name.startsWith("__portico"));
  const firstPending = names.findIndex((name) => !applied.has(name));
  const lastApplied = names.findLastIndex((name) => applied.has(name));
  if (firstPending === -1 || firstPending > lastApplied) return;
  throw new PorticoError(
    "conflict",
    "MigrationOutOfOrder",
    `Migration ${names[firstPending]} is new, but sorts before ${names[lastApplied]}, which has been applied. Give it a higher number.`,
  );
}
