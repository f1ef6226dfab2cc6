import { moduleSchemaName } from "../../../sdk/database-names";
import type { Lease } from "../connection-pool";
import { reachAllTenants } from "../isolation/all-tenants";
import { applyRepairs, findRepairs } from "../isolation/secure-schema";
import { refusedIndex } from "../statement";
import { changeExtension, createExtension } from "./extensions";
import { givingWay, withoutTimeLimits } from "./migration-lock";
import { enterSchema, type ModuleSchema } from "./module-schema";
import { migrationFailed } from "./parse-statements";
import type { PlannedStatement, Step } from "./plan-migration";

const batchSize = 200;

/** Gives the transaction what a migration runs with, whatever the one before it has set. */
export async function enterMigration(lease: Lease, module: ModuleSchema): Promise<string> {
  await lease.sql.unsafe(
    `reset session authorization; reset role; reset all; ${givingWay}; ${withoutTimeLimits}`,
  );
  const searchPath = await enterSchema(lease, module);
  await reachAllTenants(lease.sql);
  return searchPath;
}

/** Runs a step inside the open transaction. Each statement is sent by itself, so that none can hide a second one. */
export async function runStatements(
  lease: Lease,
  module: ModuleSchema,
  { migration, statements }: Step,
): Promise<void> {
  const { sql } = lease;
  for (let start = 0; start < statements.length; ) {
    const ahead = statements.slice(start, start + batchSize);
    const special = ahead.findIndex(({ treatment }) => treatment.kind !== "run");
    const batch = special === -1 ? ahead : ahead.slice(0, Math.max(1, special));
    try {
      if (special === 0) await runSpecial(lease, module, batch[0] as PlannedStatement);
      else await sql.batch(batch.map(({ text }) => sql.unsafe(text, [], { simple: false })));
    } catch (error) {
      throw migrationFailed(
        migration.name,
        batch[special === 0 ? 0 : (refusedIndex(error) ?? -1)]?.line,
        error,
      );
    }
    start += batch.length;
  }
}

async function runSpecial(
  lease: Lease,
  module: ModuleSchema,
  { text, treatment }: PlannedStatement,
): Promise<void> {
  const { sql } = lease;
  if (treatment.kind === "outside-transaction") {
    // Behind a pooler in transaction mode. An ordinary index is the same index, though writes wait for it.
    if (treatment.verb !== "vacuum" && treatment.verb !== "reindex")
      await sql.unsafe(await withoutConcurrently(text), [], { simple: false });
    return;
  }
  if (treatment.kind === "create-extension") await createExtension(lease, module, text, treatment);
  else if (treatment.kind === "change-extension") await changeExtension(lease, module, text, treatment.names);
  else await sql.unsafe(text, [], { simple: false });
  await enterSchema(lease, module);
  if (treatment.kind !== "run-and-restore") return;
  await sql.unsafe(`${givingWay}; ${withoutTimeLimits}`);
  await reachAllTenants(sql);
  const rules = { ...module, mendsOpenTables: false, admitsAllTenants: true };
  await applyRepairs(lease, await findRepairs(lease, moduleSchemaName(module.moduleId), rules));
}

async function withoutConcurrently(text: string): Promise<string> {
  const { tokens } = await (await import("libpg-query")).scan(text);
  const word = tokens.find((token) => token.text.toLowerCase() === "concurrently");
  const bytes = Buffer.from(text);
  return `${bytes.subarray(0, word?.start)} ${bytes.subarray(word?.end ?? bytes.length)}`;
}
