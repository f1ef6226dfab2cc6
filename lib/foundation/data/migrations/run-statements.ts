import { moduleSchemaName } from "../../../sdk/database-names";
import type { Lease } from "../connection-pool";
import { reachAllTenants } from "../isolation/all-tenants";
import { admitAllTenants } from "../isolation/secure-schema";
import { refusedIndex } from "../statement";
import { changeExtension, createExtension } from "./extensions";
import { shortLockTimeout, withoutTimeLimits } from "./migration-lock";
import { enterSchema, type ModuleSchema, textsOf } from "./module-schema";
import { migrationFailed } from "./parse-statements";
import type { PlannedStatement, Step } from "./plan-migration";
import { findSearchPath } from "./search-path";

const batchSize = 200;

/** Resets the role and settings for a migration, discarding any that the previous migration changed. */
export async function enterMigration(lease: Lease, module: ModuleSchema): Promise<string> {
  await lease.sql.unsafe(
    `reset session authorization; reset role; reset all; ${shortLockTimeout}; ${withoutTimeLimits}`,
  );
  const searchPath = await enterSchema(lease, module);
  await reachAllTenants(lease.sql);
  return searchPath;
}

/** Runs a step inside the open transaction. Each statement is sent by itself, so that none can hide a second one. */
export async function runStatements(
  lease: Lease,
  module: ModuleSchema,
  { migration, settings, statements }: Step,
): Promise<void> {
  const { sql } = lease;
  for (const setting of settings) await sql.unsafe(setting);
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
    // Reached behind a transaction-mode pooler. Omitting CONCURRENTLY gives the same result, but blocks writes.
    if (treatment.verb !== "vacuum" && treatment.verb !== "reindex")
      await sql.unsafe(await withoutConcurrently(text), [], { simple: false });
    return;
  }
  if (treatment.kind === "reset-all") return void (await enterMigration(lease, module));
  if (treatment.kind === "change-policies") await sql.unsafe(text, [], { simple: false });

  // The file may have chosen a role and a search path of its own.
  const schema = moduleSchemaName(module.moduleId);
  const [own] = await sql`select current_setting('role') as role, current_setting('search_path') as path`;
  let path: string = own?.path;
  if (treatment.kind === "create-extension") {
    const isDefault = path === (await findSearchPath(sql, schema, textsOf(module)));
    await createExtension(lease, module, text, treatment);
    if (isDefault) path = await findSearchPath(sql, schema, textsOf(module));
  } else if (treatment.kind === "change-extension")
    await changeExtension(lease, module, text, treatment.names);
  else if (treatment.kind === "drop") {
    await sql`select set_config('search_path', ${schema}, true)`;
    await sql.unsafe(text, [], { simple: false });
  } else await admitAllTenants(lease, schema);
  await sql`select set_config('role', ${own?.role}, true), set_config('search_path', ${path}, true)`;
}

async function withoutConcurrently(text: string): Promise<string> {
  const { tokens } = await (await import("libpg-query")).scan(text);
  const word = tokens.find((token) => token.text.toLowerCase() === "concurrently");
  const bytes = Buffer.from(text);
  return `${bytes.subarray(0, word?.start)} ${bytes.subarray(word?.end ?? bytes.length)}`;
}
