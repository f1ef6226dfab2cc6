import { groupBy } from "../../foundation/base/group-by";
import {
  type ConnectionTarget,
  fingerprintOf,
} from "../../foundation/data/connection-strings/connection-target";
import { ensureDatabase } from "../../foundation/data/ensure-database";
import { readTables } from "../../foundation/data/isolation/read-tables";
import { type Applied, hasGrown, unusedMark } from "../../foundation/data/migrations/migration-history";
import type { TenantRecord } from "../../foundation/data/tables/tenants";
import { moduleSchemaName } from "../../sdk/database-names";
import type { Route, Router } from "../databases";
import {
  appliedMigrations,
  type FleetParts,
  inDependencyOrder,
  isSameDatabase,
  listModulesWithData,
  type ModuleWithData,
  migrateModule,
  schemaWith,
} from "../databases";

/** A module whose data the move sends to another address. */
export interface Rerouted {
  readonly module: ModuleWithData;
  readonly from: Route;
  readonly to: Route;
}

export interface MigratedModule extends Rerouted {
  readonly schema: string;
  /** The migrations that the source and the target had applied once both were migrated to the same point. */
  readonly applied: { readonly source: Applied; readonly target: Applied };
  readonly searchPath: { readonly source: string; readonly target: string };
}

/** The modules that go from one database to another. They go in one transaction, since their rows may refer to each other. */
export interface Copy {
  readonly source: ConnectionTarget;
  readonly target: ConnectionTarget;
  readonly modules: readonly MigratedModule[];
}

export async function listRerouted(
  { packages, router }: Pick<FleetParts, "packages"> & { router: Router },
  tenant: TenantRecord,
  connections: TenantRecord["connections"],
): Promise<Rerouted[]> {
  const rerouted: Rerouted[] = [];
  for (const module of inDependencyOrder(await listModulesWithData(packages))) {
    const from = await router.routeFor(tenant, module.connection);
    const to = await router.routeFor({ ...tenant, connections }, module.connection);
    if (from.target !== to.target) rerouted.push({ module, from, to });
  }
  return rerouted;
}

/** Brings both ends of each module to the same migration. Leaves out those that have nothing to copy. */
export async function planCopies(parts: FleetParts, rerouted: readonly Rerouted[]): Promise<Copy[]> {
  const copies: Copy[] = [];
  const byEnds = groupBy(
    rerouted,
    ({ from, to }) => `${fingerprintOf(from.target)} ${fingerprintOf(to.target)}`,
  );
  for (const group of byEnds.values()) {
    const { from, to } = group[0] as Rerouted;
    await ensureDatabase(to.target);
    if (await isSameDatabase(parts.pool, from.target, to.target)) continue;
    const modules: MigratedModule[] = [];
    for (const each of group) modules.push(...(await alignMigrations(parts, each)));
    if (modules.length > 0) copies.push({ source: from.target, target: to.target, modules });
  }
  return copies;
}

async function alignMigrations(parts: FleetParts, rerouted: Rerouted): Promise<MigratedModule[]> {
  const { pool, packages } = parts;
  const { module, from, to } = rerouted;
  const schema = moduleSchemaName(module.moduleId);
  const read = async (): Promise<MigratedModule["applied"]> => ({
    source: await appliedMigrations(pool, from.target, module.moduleId),
    target: await appliedMigrations(pool, to.target, module.moduleId),
  });
  const before = await read();
  if (before.source.size === 0 || before.source.has(unusedMark)) return [];
  const level = new Map([...before.target, ...before.source]);
  const wanted = await schemaWith(packages, module, level);
  const source = await migrateModule(parts, from.target, wanted, { purpose: "transfer" });
  // A source that is behind may share a table that the newest version no longer does.
  const tables = await pool.use(from.target, ({ sql }) => readTables(sql, schema));
  const sharedTables = [
    ...wanted.sharedTables,
    ...tables.filter(({ isEnabled }) => !isEnabled).map(({ name }) => name),
  ];
  const target = await migrateModule(parts, to.target, { ...wanted, sharedTables }, { purpose: "transfer" });
  const applied = await read();
  if (hasGrown(level, applied.source) || hasGrown(level, applied.target)) throw updatedMeanwhile(module);
  return [
    { ...rerouted, schema, applied, searchPath: { source: source.searchPath, target: target.searchPath } },
  ];
}

export function updatedMeanwhile({ manifest }: ModuleWithData): Error {
  return new Error(`${manifest.name} was updated during the move. Start the move again.`);
}
