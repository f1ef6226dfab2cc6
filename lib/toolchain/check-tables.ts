import { is } from "drizzle-orm";
import { getTableConfig, isPgEnum, PgArray, type PgColumn, PgTable } from "drizzle-orm/pg-core";
import { quoteList } from "../foundation/base/quote-list";
import { tenantColumnName } from "../sdk/database-names";
import { toolchainErrors } from "./errors";
import type { History } from "./snapshots";

export type Table = ReturnType<typeof getTableConfig>;

export function tablesIn(exported: readonly unknown[]): Table[] {
  return exported.filter((value) => is(value, PgTable)).map((table) => getTableConfig(table));
}

export interface Enum {
  readonly enumName: string;
  readonly schema: string | undefined;
}

/** The enums that are exported, plus those that are only used by a column. */
export function enumsIn(exported: readonly unknown[]): Enum[] {
  const enumOf = (column: PgColumn): unknown =>
    is(column, PgArray) ? enumOf(column.baseColumn) : Reflect.get(column, "enum");
  const ofColumns = tablesIn(exported).flatMap(({ columns }) => columns.map(enumOf));
  return [...new Set([...exported, ...ofColumns])].filter(isPgEnum);
}

export function publicEnumAdvice({ enumName }: Enum): string {
  return `The enum "${enumName}" is made with pgEnum(), which puts it outside the module's schema, where most portals cannot create it. Use database.enum("${enumName}", […]) instead.`;
}

/** Throws for a table or a column that the code would query and no migration makes. */
export function refuseUnmigrated(
  tables: readonly Table[],
  { snapshot, later }: History,
  advice: readonly string[],
): void {
  const byHand = later.map(({ sql }) => sql.toLowerCase()).join("\n");
  const missing = tables.flatMap(({ schema, name, columns }) => {
    const known = snapshot?.tables[`${schema}.${name}`]?.columns;
    if (!known) return byHand.includes(name.toLowerCase()) ? [] : [name];
    return columns
      .filter((column) => !(column.name in known) && !byHand.includes(column.name.toLowerCase()))
      .map((column) => `${name}.${column.name}`);
  });
  if (missing.length > 0)
    throw toolchainErrors.BuildFailed(
      [...advice, `No migration makes ${quoteList(missing)} yet. Run "portico module migration".`].join("\n"),
    );
}

const hasTenant = (columns: readonly object[]): boolean =>
  columns.some((column) => "name" in column && column.name === tenantColumnName);

/** PostgreSQL checks constraints past row-level security, so one that leaves the tenant out spans them all. */
export function crossTenantWarnings({
  name,
  columns,
  uniqueConstraints,
  indexes,
  foreignKeys,
}: Table): string[] {
  if (!hasTenant(columns)) return [];
  const uniques = [
    ...columns.filter(({ isUnique }) => isUnique).map((column) => [column]),
    ...uniqueConstraints.map((each) => each.columns),
    ...indexes.filter(({ config }) => config.unique).map(({ config }) => config.columns),
  ];
  const references = foreignKeys
    .map((key) => key.reference())
    .filter(
      ({ foreignTable, foreignColumns }) =>
        hasTenant(getTableConfig(foreignTable).columns) && !hasTenant(foreignColumns),
    );
  const warnings = [
    !uniques.every(hasTenant) &&
      `A unique value of "${name}" that one tenant has taken is refused to all others. Write it as unique().on(table.tenantId, …).`,
    references.length > 0 &&
      `A foreign key of "${name}" can point at another tenant's row. Write it as foreignKey({ columns: [table.tenantId, …], foreignColumns: [other.tenantId, other.id] }), and give the other table unique().on(table.tenantId, table.id).`,
  ];
  return warnings.filter((each) => each !== false);
}
