import type { ISql } from "postgres";
import { joined, leadsToTenantTable, listForeignKeys } from "./foreign-keys";
import { holds, inOneStatement, isOwn, rowsOf, type Table } from "./tenant-tables";
import { withoutGuards } from "./without-guards";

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

/** A foreign key sees past row-level security, and its cascade would take rows along that are not being deleted. */
async function refuseLosingOthers(sql: ISql, tables: readonly Table[], isDeleted: boolean): Promise<void> {
  for (const key of (await listForeignKeys(sql, tables)).filter(leadsToTenantTable)) {
    const { child, parent } = key;
    if (child.table?.isShared) continue;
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
