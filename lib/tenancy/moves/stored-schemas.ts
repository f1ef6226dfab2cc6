import type { ConnectionPool } from "../../data/connection-pool";
import type { ConnectionTarget } from "../../data/connection-strings/connection-target";
import { historyTable } from "../../data/migrations/migration-history";
import type { PackageStore, Release } from "../../modules/packages/package-store";
import { moduleSchemaName } from "../../sdk/database-names";

export interface ModuleWithData extends Release {
  readonly connection: string;
}

/** The newest version that has run, of each module with a database. Disabled and uninstalled ones keep data too. */
export async function listModulesWithData(packages: PackageStore): Promise<ModuleWithData[]> {
  const found = new Map<string, ModuleWithData>();
  for (const release of await packages.list()) {
    const { connection } = release.outline;
    if (release.outcome === "ran" && connection !== undefined && !found.has(release.moduleId)) {
      found.set(release.moduleId, { ...release, connection });
    }
  }
  return [...found.values()].sort((a, b) => a.manifest.name.localeCompare(b.manifest.name));
}

export function appliedMigrations(
  pool: ConnectionPool,
  target: ConnectionTarget,
  moduleId: string,
): Promise<string[]> {
  const schema = moduleSchemaName(moduleId);
  return pool.use(target, async ({ sql }) => {
    const tables =
      await sql`select 1 from pg_tables where schemaname = ${schema} and tablename = ${historyTable}`;
    return tables.length === 0
      ? []
      : (await sql`select name from ${sql.identifier(schema, historyTable)}`).map((row) => row.name);
  });
}
