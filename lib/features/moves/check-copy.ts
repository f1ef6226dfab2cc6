import type { ISql } from "postgres";
import {
  type ForeignKey,
  joined,
  leadsToTenantTable,
  listForeignKeys,
} from "../../foundation/data/tenant-rows/foreign-keys";
import {
  holds,
  isOwn,
  listTables,
  rowsOf,
  type Table,
} from "../../foundation/data/tenant-rows/tenant-tables";
import type { Ends, StagedTable } from "./copy-rows";
import { sharedRowsDiffer, textOf } from "./shared-rows";

/** Lists the source tables that match a table in the target. Throws if any rows could not be copied intact. */
export async function listCopiedTables(
  { source, target }: Ends,
  schemas: readonly string[],
): Promise<Table[]> {
  const twins = await listTables(target, schemas);
  const tables: Table[] = [];
  for (const table of await listTables(source, schemas)) {
    const twin = twins.find(({ quoted }) => quoted === table.quoted);
    const difference = differenceOf(table, twin);
    if (!difference) tables.push(table);
    else if (await holds(source, rowsOf(table))) {
      throw new Error(
        `The table "${table.name}" ${difference}. If it was changed outside the module's migrations, make the same change in both databases.`,
      );
    }
  }
  for (const table of tables) await refuseLargeObjects(source, table);
  for (const key of await listForeignKeys(source, tables)) await refuseBrokenReference(source, key);
  return tables;
}

/** Compares all that was copied, and every row in another table that it refers to. */
export async function verifyCopy(
  ends: Ends,
  tables: readonly StagedTable[],
  keepsSharedRows: boolean,
): Promise<void> {
  for (const table of tables) {
    if (table.isShared) {
      const lost = `from (select ${textOf(table, "s")} from ${table.stage} s except all select ${textOf(table, "t")} ${rowsOf(table)}) lost`;
      if (!keepsSharedRows && (await holds(ends.target, lost))) throw sharedRowsDiffer(table.name);
    } else if (!(await agree(ends, textOf(table, "t"), rowsOf(table)))) {
      throw new Error(`The copy of "${table.name}" differs from its source, in its count or its checksum.`);
    }
  }
  const keys = await listForeignKeys(ends.source, tables);
  for (const key of keys.filter(({ child, parent }) => child.table && !parent.table)) {
    const { child, parent, condition } = key;
    const referredFrom = (rows: string): string =>
      `from ${parent.itself} p where exists (select from ${rows} c where ${condition} and ${isCopied(key)})`;
    // The target may have shared rows of its own, which are not the tenant's concern.
    const copied = tables.find((table) => table === child.table && table.isShared)?.stage ?? child.itself;
    if (!(await agree(ends, "to_jsonb(p.*)::text", referredFrom(child.itself), referredFrom(copied)))) {
      throw new Error(
        `Rows of "${child.name}" refer to rows of "${parent.name}", which is not being moved and differs in the target. Move both modules together.`,
      );
    }
  }
}

function differenceOf(table: Table, twin: Table | undefined): string | undefined {
  if (!twin) return "is missing from the target";
  if (twin.isShared !== table.isShared) return "is shared in only one of the databases";
  const column = [...table.columns, ...twin.columns].find(
    (each) => !table.columns.includes(each) || !twin.columns.includes(each),
  );
  return column && `has the column ${column} in only one of the databases`;
}

async function refuseLargeObjects(source: ISql, table: Table): Promise<void> {
  for (const column of table.oidColumns) {
    if (
      await holds(
        source,
        `${rowsOf(table)} and exists (select from pg_largeobject_metadata m where m.oid = any(array[t.${column}]::oid[]))`,
      )
    ) {
      throw new Error(
        `The column ${column} of "${table.name}" refers to large objects, which a move does not carry. Have the module keep them as bytea.`,
      );
    }
  }
}

async function refuseBrokenReference(source: ISql, key: ForeignKey): Promise<void> {
  const { child, parent } = key;
  if (!leadsToTenantTable(key)) return;
  if (!child.table) {
    if (!(await holds(source, `${joined(key)} where ${isOwn("p")}`))) return;
    throw new Error(
      `Rows of "${child.name}", which is not being moved, refer to rows of "${parent.name}". Move both modules together.`,
    );
  }
  if (key.staysInTenant && !child.table.isShared) return;
  if (!(await holds(source, `${joined(key)} where ${isCopied(key)} and not ${isOwn("p")}`))) return;
  throw new Error(
    `Rows of "${child.name}" refer to another tenant's rows of "${parent.name}", which stay behind. Change those references first.`,
  );
}

function isCopied({ child }: ForeignKey): string {
  return child.table?.isShared ? "true" : isOwn("c");
}

/** Whether the rows have the same count and checksum at both ends. */
async function agree(
  { source, target }: Ends,
  text: string,
  inSource: string,
  inTarget = inSource,
): Promise<boolean> {
  const digest = `select concat(count(*), ' ', sum(('x' || left(md5(convert_to(${text}, 'UTF8')), 15))::bit(60)::bigint)) as digest`;
  const [[from], [to]] = await Promise.all([
    source.unsafe(`${digest} ${inSource}`),
    target.unsafe(`${digest} ${inTarget}`),
  ]);
  return from?.digest === to?.digest;
}
