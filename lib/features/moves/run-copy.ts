import type { ISql } from "postgres";
import type { ConnectionPool } from "../../foundation/data/connection-pool";
import { describeTarget } from "../../foundation/data/connection-strings/connection-target";
import { leaveAllTenants } from "../../foundation/data/isolation/all-tenants";
import { hasGrown, MigrationHistory, unusedMark } from "../../foundation/data/migrations/migration-history";
import { inTransfer, type Transfer } from "../../foundation/data/tenant-rows/in-transfer";
import { countRows, listTables } from "../../foundation/data/tenant-rows/tenant-tables";
import { appliedMigrations } from "../databases";
import { listCopiedTables, verifyCopy } from "./check-copy";
import { type Ends, stageRows, writeRows } from "./copy-rows";
import { copySequences } from "./copy-sequences";
import { type Copy, type MigratedModule, updatedMeanwhile } from "./plan-copies";

export interface CopyOptions {
  readonly tenantId: string;
  readonly keepsSharedRows: boolean;
  onRows(count: number): void;
  /** Called just before the target commits. Throw to roll the copy back. */
  beforeCommit(): Promise<void>;
}

/** Copies and verifies in one transaction of the target, so that it has all of the rows or none. */
export function runCopy(pool: ConnectionPool, copy: Copy, options: CopyOptions): Promise<void> {
  const { tenantId } = options;
  const isAlone = copy.modules.some(isUnused);
  return inTransfer(pool, copy.target, { ...transferAt("target", copy, tenantId), isAlone }, (target) =>
    inTransfer(
      pool,
      copy.source,
      { ...transferAt("source", copy, tenantId), isSnapshot: true },
      async (source) => {
        const unusedSchemas: string[] = [];
        for (const { module, schema, applied } of copy.modules) {
          // Read the source's migrations outside the snapshot, which may predate the migration lock.
          const inSource = await appliedMigrations(pool, copy.source, module.moduleId);
          const inTarget = await new MigrationHistory(target, schema).read();
          if (hasGrown(applied.source, inSource) || hasGrown(applied.target, inTarget))
            throw updatedMeanwhile(module);
          if (isAlone && inTarget.has(unusedMark)) unusedSchemas.push(schema);
        }
        await copyBetween({ source, target }, schemasOf(copy), unusedSchemas, options);
        await options.beforeCommit();
      },
    ),
  );
}

/** How many rows a copy will take. */
export function countSource(pool: ConnectionPool, copy: Copy, tenantId: string): Promise<number> {
  return inTransfer(pool, copy.source, transferAt("source", copy, tenantId), async (sql) =>
    countRows(sql, await listTables(sql, schemasOf(copy))),
  );
}

export function refuseStaleRows(pool: ConnectionPool, copy: Copy, tenantId: string): Promise<void> {
  return inTransfer(pool, copy.target, transferAt("target", copy, tenantId), async (sql) => {
    for (const { module, schema } of copy.modules.filter((each) => !isUnused(each))) {
      const count = await countRows(
        sql,
        (await listTables(sql, [schema])).filter(({ isShared }) => !isShared),
      );
      if (count === 0) continue;
      throw new Error(
        `${describeTarget(copy.target)} already holds ${module.manifest.name} rows of this tenant (${count}), perhaps left by an earlier move. Nothing was changed. Remove the old copy first, or choose to replace it (--replace).`,
      );
    }
  });
}

async function copyBetween(
  ends: Ends,
  schemas: readonly string[],
  unusedSchemas: readonly string[],
  { keepsSharedRows, onRows }: CopyOptions,
): Promise<void> {
  const tables = await stageRows(ends, await listCopiedTables(ends, schemas), onRows);
  for (const schema of schemas) await copySequences(ends, schema, unusedSchemas.includes(schema));
  await writeRows(ends.target, tables, { unusedSchemas, keepsSharedRows });
  await verifyCopy(ends, tables, keepsSharedRows);
  for (const schema of unusedSchemas) {
    await refreshViews(ends.target, schema);
    await new MigrationHistory(ends.target, schema).forget(unusedMark);
  }
}

/** Refreshes materialised views, which were built from empty tables. Oldest first, as newer ones may read older. */
async function refreshViews(target: ISql, schema: string): Promise<void> {
  const views = await target`
    select c.oid::regclass::text as name from pg_class c join pg_namespace n on n.oid = relnamespace
    where nspname = ${schema} and relkind = 'm' order by c.oid`;
  await leaveAllTenants(target);
  for (const { name } of views) await target.unsafe(`refresh materialized view ${name}`);
}

function transferAt(end: "source" | "target", { modules }: Copy, tenantId: string): Transfer {
  return { tenantId, searchPath: modules.map(({ searchPath }) => searchPath[end]).join() };
}

function schemasOf({ modules }: Copy): string[] {
  return modules.map(({ schema }) => schema);
}

function isUnused({ applied }: MigratedModule): boolean {
  return applied.target.has(unusedMark);
}
