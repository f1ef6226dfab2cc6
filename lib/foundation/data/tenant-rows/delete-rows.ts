import type { ISql } from "postgres";
import { type ForeignKey, joined, leadsToTenantTable, listForeignKeys } from "./foreign-keys";
import { holds, inOneStatement, isOwn, rowsOf, type Table } from "./tenant-tables";
import { withoutGuards } from "./without-guards";

const maxCascadeDepth = 12;

/** Deletes the tenant's rows from the tables. Unless the tenant itself `isDeleted`, its rows in other tables must stay. */
export async function deleteRows(
  sql: ISql,
  tables: readonly Table[],
  { isDeleted = false } = {},
): Promise<void> {
  const filled: Table[] = [];
  for (const table of tables) if (!table.isShared && (await holds(sql, rowsOf(table)))) filled.push(table);
  if (filled.length === 0) return;
  await refuseLosingOthers(sql, tables, isDeleted);
  await withoutGuards(sql, filled, "delete", () =>
    inOneStatement(
      sql,
      filled.map((table) => `delete ${rowsOf(table)}`),
    ),
  );
  for (const table of filled)
    if (await holds(sql, rowsOf(table)))
      throw new Error(`Rows of "${table.name}" are still there after they were deleted.`);
}

/** Throws if the delete would cascade to rows that must stay: foreign keys bypass row-level security. */
async function refuseLosingOthers(sql: ISql, tables: readonly Table[], isDeleted: boolean): Promise<void> {
  const keys = await listForeignKeys(sql, tables);
  for (const key of keys.filter(leadsToTenantTable)) {
    const { child, parent } = key;
    if (child.table?.isShared) {
      await refuseLosingThroughShared(
        sql,
        keys,
        key,
        `(select * from ${parent.itself} t where ${isOwn("t")})`,
      );
      continue;
    }
    const referring = `${joined(key)} where ${isOwn("p")}`;
    if (
      child.hasTenantColumn &&
      !key.staysInTenant &&
      (await holds(sql, `${referring} and not ${isOwn("c")}`))
    )
      throw new Error(
        `Another tenant's rows of "${child.name}" refer to this one's rows of "${parent.name}". Change those first.`,
      );
    if (!child.table && !isDeleted && (await holds(sql, referring)))
      throw new Error(
        `Rows of "${child.name}", which stay in this database, refer to this tenant's rows of "${parent.name}".`,
      );
  }
}

/** Follows a cascade from the rows `deleted` into a shared table, and on to what refers to that. */
async function refuseLosingThroughShared(
  sql: ISql,
  keys: readonly ForeignKey[],
  { child: shared, condition, cascades }: ForeignKey,
  deleted: string,
  depth = 0,
): Promise<void> {
  const lost = `(select * from ${shared.itself} c where exists (select from ${deleted} p where ${condition}))`;
  if (!cascades || !(await holds(sql, `from ${lost} t`))) return;
  if (depth === maxCascadeDepth)
    throw new Error(
      `Deleting these rows cascades too far through the shared table "${shared.name}" to be checked. Delete its rows first.`,
    );
  for (const key of keys.filter(({ parent }) => parent.table === shared.table)) {
    const { child } = key;
    if (child.table?.isShared) await refuseLosingThroughShared(sql, keys, key, lost, depth + 1);
    else if (
      child.hasTenantColumn &&
      (await holds(sql, `from ${child.itself} c join ${lost} p on ${key.condition} where not ${isOwn("c")}`))
    )
      throw new Error(
        `Another tenant's rows of "${child.name}" refer to rows of the shared table "${shared.name}" that would be deleted with this one's. Change those first.`,
      );
  }
}
