import { moduleSchemaName } from "../../../sdk/database-names";
import type { Lease } from "../connection-pool";
import type { RepairRules } from "../isolation/plan-repairs";
import { pinSettings } from "../pinned-settings";
import type { HistoryTrigger } from "./history-triggers";
import type { Migration } from "./migration";
import { findSearchPath } from "./search-path";

/** What a module's schema should be, in any database. */
export interface ModuleSchema extends Pick<RepairRules, "sharedTables" | "onceSharedTables"> {
  readonly moduleId: string;
  readonly migrations: readonly Migration[];
  /** The module's server code, which may name an extension's functions. */
  readonly code?: string;
  /** Left out, the triggers stay as they are. */
  readonly history?: readonly HistoryTrigger[];
}

/** Applies the module's role and settings to this transaction or the whole session. Returns the search path. */
export async function enterSchema(
  { sql, role, timeZone }: Lease,
  module: ModuleSchema,
  scope: "transaction" | "session" = "transaction",
): Promise<string> {
  const searchPath = await findSearchPath(sql, moduleSchemaName(module.moduleId), textsOf(module));
  // The restricted role owns everything, so even a view or a definer's function obeys the policies.
  await sql.unsafe(
    `select set_config('role', $1, $4), set_config('search_path', $2, $4), ${pinSettings("$3", scope)}`,
    [role, searchPath, timeZone, scope === "transaction"],
  );
  return searchPath;
}

/** The module's server code and migration SQL, to be searched for names. */
export function textsOf({ migrations, code = "" }: ModuleSchema): string[] {
  return [code, ...migrations.flatMap(({ sql, mend = "" }) => [sql, mend])];
}
