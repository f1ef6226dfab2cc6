import { and, eq, isNull } from "drizzle-orm";
import { errorCode } from "../../foundation/base/describe-error";
import type { ConnectionPool } from "../../foundation/data/connection-pool";
import {
  type ConnectionTarget,
  describeTarget,
} from "../../foundation/data/connection-strings/connection-target";
import type { HostDb } from "../../foundation/data/host-database";
import { dropModuleSchema } from "../../foundation/data/migrations/drop-module-schema";
import { MigrationHistory } from "../../foundation/data/migrations/migration-history";
import { inMigrationTransaction } from "../../foundation/data/migrations/migration-lock";
import { leftovers } from "../../foundation/data/tables/fleet";
import { moduleSchemaName } from "../../sdk/database-names";

export type Leftover = typeof leftovers.$inferSelect;

interface Parts {
  readonly db: HostDb;
  readonly pool: ConnectionPool;
}

/**
 * A migration history row that exempts a reinstalled schema from a pending purge. The purge may name this same database
 * by another address, and would then drop the new data.
 */
const purgeExemptionMark = ({ id }: Leftover): string => `__portico_spared_${id}`;

/** Drops the module's schema, unless another node has done so and the module may be installed there again. */
export async function finishPurge(
  { db, pool }: Parts,
  target: ConnectionTarget,
  purge: Leftover,
): Promise<void> {
  const isRow = eq(leftovers.id, purge.id);
  await pool
    .use(target, ({ sql }) =>
      dropModuleSchema(sql, purge.moduleId, async () => {
        const history = await new MigrationHistory(sql, moduleSchemaName(purge.moduleId)).read();
        return !history.has(purgeExemptionMark(purge)) && (await db.$count(leftovers, isRow)) > 0;
      }),
    )
    .catch(unlessDatabaseIsMissing);
  await db.delete(leftovers).where(isRow);
}

/** A module that is installed again must not find its purged data, nor lose its new data to a late purge. */
export async function afterPendingPurges<T>(
  parts: Parts,
  target: ConnectionTarget,
  moduleId: string,
  migrate: () => Promise<T>,
): Promise<T> {
  const pending = await parts.db
    .select()
    .from(leftovers)
    .where(and(eq(leftovers.moduleId, moduleId), isNull(leftovers.tenantId)));
  const here = pending.find(({ database }) => database === describeTarget(target));
  if (here) await finishPurge(parts, target, here);
  const result = await migrate();
  const elsewhere = pending.filter((purge) => purge !== here).map(purgeExemptionMark);
  if (elsewhere.length === 0) return result;
  await parts.pool.use(target, async ({ sql }) => {
    const history = new MigrationHistory(sql, moduleSchemaName(moduleId));
    const recorded = await history.read();
    for (const name of elsewhere.filter((each) => !recorded.has(each)))
      await inMigrationTransaction(sql, () => history.record({ name, hash: "" }));
  });
  return result;
}

/** A database that does not exist holds nothing to remove. */
export function unlessDatabaseIsMissing(error: Error): void {
  if (errorCode(error.cause) !== "3D000") throw error;
}
