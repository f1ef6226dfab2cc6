import type { ConnectionPool } from "../../foundation/data/connection-pool";
import type { ConnectionTarget } from "../../foundation/data/connection-strings/connection-target";
import { compareNames, type Migration } from "../../foundation/data/migrations/migration";
import { type Applied, MigrationHistory } from "../../foundation/data/migrations/migration-history";
import type { ModuleSchema } from "../../foundation/data/migrations/module-schema";
import type { PackageStore, Release } from "../../kernel/packages/package-store";
import { migrationsIn, packageFiles } from "../../kernel/packages/read-package";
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

/** Each after those that it needs, since its migrations may name their tables. */
export function inDependencyOrder(modules: readonly ModuleWithData[]): ModuleWithData[] {
  const seen = new Set<ModuleWithData>();
  const ordered: ModuleWithData[] = [];
  const add = (module: ModuleWithData): void => {
    if (seen.has(module)) return;
    seen.add(module);
    for (const other of modules) if (other.moduleId in module.manifest.dependencies) add(other);
    ordered.push(module);
  };
  for (const module of modules) add(module);
  return ordered;
}

export function appliedMigrations(
  pool: ConnectionPool,
  target: ConnectionTarget,
  moduleId: string,
): Promise<Applied> {
  return pool.use(target, ({ sql }) => new MigrationHistory(sql, moduleSchemaName(moduleId)).read());
}

/** The schema that has just the given migrations. An update that failed halfway has some that no running version has. */
export async function schemaWith(
  packages: PackageStore,
  module: ModuleWithData,
  applied: Applied,
): Promise<ModuleSchema> {
  const { moduleId, version, outline } = module;
  const found = new Map<string, Migration>();
  let code = "";
  for (const release of await packages.list(moduleId)) {
    const hasMore = release.outline.migrations.some((name) => applied.has(name) && !found.has(name));
    if (!hasMore && release.version !== version) continue;
    const { files } = await packages.open(moduleId, release.version);
    if (release.version === version) code = String(files.get(packageFiles.server));
    for (const migration of migrationsIn(files))
      if (applied.get(migration.name) === migration.hash && !found.has(migration.name))
        found.set(migration.name, migration);
  }
  const migrations = [...found.values()].sort((a, b) => compareNames(a.name, b.name));
  return { moduleId, migrations, code, sharedTables: outline.sharedTables };
}
