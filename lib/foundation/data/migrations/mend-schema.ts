import { moduleSchemaName } from "../../../sdk/database-names";
import type { Lease } from "../connection-pool";
import type { Repairs } from "../isolation/plan-repairs";
import { applyRepairs, findRepairs } from "../isolation/secure-schema";
import { inMigrationTransaction } from "./migration-lock";
import { enterSchema, type ModuleSchema } from "./module-schema";
import { findUnpinnedFunctions } from "./search-path";

export interface MendOptions {
  /** Whether a migration, a move or an erasure is about to need all tenants' rows. */
  readonly admitsAllTenants: boolean;
  /** Called before the repair commits, so that a crash cannot leave the repair unreported. */
  onOpenTables?(tables: readonly string[]): Promise<void>;
}

/** Checks a schema that exists, and isolates whatever is open. If all is well, it takes no lock. Returns its search path. */
export async function mendSchema(lease: Lease, module: ModuleSchema, options: MendOptions): Promise<string> {
  const { sql } = lease;
  const schema = moduleSchemaName(module.moduleId);
  const inspect = async (): Promise<Repairs & { searchPath: string }> => {
    const searchPath = await enterSchema(lease, module);
    // The restricted role may not own the schema yet, and then would not see it on the path.
    await sql.unsafe("set local role none");
    const [repairs, pins] = await Promise.all([
      findRepairs(lease, schema, { ...module, ...options, mendsOpenTables: true }),
      findUnpinnedFunctions(sql, schema, searchPath),
    ]);
    return { ...repairs, statements: [...repairs.statements, ...pins], searchPath };
  };
  const found = await lease.inTime(
    sql.unsafe("begin read only").then(() => inspect().finally(() => sql.unsafe("rollback"))),
  );
  if (found.statements.length === 0) return found.searchPath;
  await inMigrationTransaction(sql, async () => {
    const repairs = await inspect();
    await applyRepairs(lease, repairs);
    if (repairs.openTables.length > 0) await options.onOpenTables?.(repairs.openTables);
  });
  return found.searchPath;
}
