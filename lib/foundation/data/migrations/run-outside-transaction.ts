import type { ISql } from "postgres";
import { moduleSchemaName } from "../../../sdk/database-names";
import { pollForLock } from "../advisory-lock";
import type { Lease } from "../connection-pool";
import { MigrationHistory } from "./migration-history";
import { migrationLock } from "./migration-lock";
import { enterSchema, type ModuleSchema } from "./module-schema";
import { migrationFailed } from "./parse-statements";
import type { PlannedStatement, Step } from "./plan-migration";

/**
 * Runs a step such as CREATE INDEX CONCURRENTLY, which cannot commit together with its history row.
 * So the indexes are noted first, and after a kill the difference tells whether it had finished.
 */
export async function runOutsideTransaction(lease: Lease, module: ModuleSchema, step: Step): Promise<void> {
  const { sql } = lease;
  // The server goes on building after its client is killed, and keeps this lock until it is done.
  await pollForLock(
    async () => (await sql.unsafe(`select pg_try_advisory_lock(${migrationLock}) as held`))[0]?.held,
  );
  try {
    await sql.unsafe("set statement_timeout = 0; set lock_timeout = 0");
    await enterSchema(lease, module, "session");
    for (const setting of step.settings) await sql.unsafe(setting);
    await runOnce(sql, moduleSchemaName(module.moduleId), step);
  } finally {
    await sql
      .unsafe(`reset role; reset all; select pg_advisory_unlock(${migrationLock})`)
      .catch(lease.abandon);
  }
}

async function runOnce(sql: ISql, schema: string, { migration, record, statements }: Step): Promise<void> {
  const { text, line, treatment } = statements[0] as PlannedStatement;
  const history = new MigrationHistory(sql, schema);
  const applied = await history.read();
  if (applied.has(migration.name) || applied.has(record.name)) return;
  const note = `${record.name}/begun`;
  const indexes = (await settleIndexes(sql, schema)).join();
  const changesIndexes = "verb" in treatment && (treatment.verb === "create" || treatment.verb === "drop");
  const hasFinished = changesIndexes && applied.has(note) && applied.get(note) !== indexes;
  if (!hasFinished) {
    if ("verb" in treatment && treatment.verb === "drop")
      await sql`select set_config('search_path', ${schema}, false)`;
    await history.record({ name: note, hash: indexes });
    await sql.unsafe(text, [], { simple: false }).catch(async (error: unknown) => {
      // An invalid unique index would go on refusing writes.
      await settleIndexes(sql, schema)
        .then(() => history.forget(note))
        .catch(() => {});
      throw migrationFailed(migration.name, line, error);
    });
  }
  await history.record(record);
}

/** Drops what an interrupted statement has left invalid, and returns the names of the rest. */
async function settleIndexes(sql: ISql, schema: string): Promise<string[]> {
  const indexes = await sql`
    select relname as name, indisvalid or relkind = 'I' as "isValid"
    from pg_index join pg_class c on c.oid = indexrelid join pg_namespace n on n.oid = relnamespace
    where nspname = ${schema} order by relname`;
  for (const { name, isValid } of indexes)
    if (!isValid) await sql`drop index concurrently if exists ${sql.identifier(schema, name)}`;
  return indexes.filter(({ isValid }) => isValid).map(({ name }) => name);
}
