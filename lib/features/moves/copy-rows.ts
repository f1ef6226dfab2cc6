import { Transform } from "node:stream";
import { pipeline } from "node:stream/promises";
import type { ISql } from "postgres";
import { describeError, errorCode } from "../../foundation/base/describe-error";
import { deleteRows } from "../../foundation/data/tenant-rows/delete-rows";
import { holds, inOneStatement, rowsOf, type Table } from "../../foundation/data/tenant-rows/tenant-tables";
import { withoutGuards } from "../../foundation/data/tenant-rows/without-guards";
import { isMissingFrom, sharedRowsDiffer } from "./shared-rows";

export interface Ends {
  readonly source: ISql;
  readonly target: ISql;
}

/** A table, with the temporary one that holds its incoming rows in the target. */
export interface StagedTable extends Table {
  readonly stage: string;
}

export interface WriteOptions {
  /** Schemas that have never been used. Rows that their migrations inserted are replaced by the source's. */
  readonly unusedSchemas: readonly string[];
  readonly keepsSharedRows: boolean;
}

const newline = 10;

/** Streams the tenant's rows, and shared ones, to the target. COPY cannot write under row-level security, hence the stage. */
export async function stageRows(
  { source, target }: Ends,
  tables: readonly Table[],
  onRows: (count: number) => void,
): Promise<StagedTable[]> {
  const staged = tables.map((table, index) => ({ ...table, stage: `pg_temp.portico_stage_${index}` }));
  for (const table of staged) {
    const { stage, itself } = table;
    const columns = table.columns.join();
    await target.unsafe(
      `create temporary table ${stage} on commit drop as select ${columns} from ${itself} with no data`,
    );
    const counter = new Transform({
      transform(chunk: Buffer, _encoding, done) {
        let count = 0;
        for (let at = chunk.indexOf(newline); at !== -1; at = chunk.indexOf(newline, at + 1)) count += 1;
        onRows(count);
        done(null, chunk);
      },
    });
    const [from, to] = [
      await source.unsafe(`copy (select ${columns} ${rowsOf(table)}) to stdout`).readable(),
      await target.unsafe(`copy ${stage} from stdin`).writable(),
    ];
    await pipeline(from, counter, to).catch((error: unknown) => {
      throw new Error(`The rows of "${table.name}" cannot be copied: ${describeError(error)}`);
    });
    await target.unsafe(`analyze ${stage}`);
  }
  return staged;
}

/** Replaces the tenant's rows in the target with the staged ones, and adds the shared rows that it lacks. */
export async function writeRows(
  target: ISql,
  tables: readonly StagedTable[],
  options: WriteOptions,
): Promise<void> {
  const unused = tables.filter(({ schema }) => options.unusedSchemas.includes(schema));
  await deleteRows(target, tables);
  await withoutGuards(target, unused, "delete", () =>
    inOneStatement(
      target,
      unused.map(({ itself }) => `delete from ${itself}`),
    ),
  );
  const inserts = new Map<Table, string>();
  for (const table of tables) {
    const rows = await incomingRows(target, table, options);
    if (await holds(target, rows)) inserts.set(table, insertFor(table, rows, options));
  }
  const insertAll = (): Promise<void> => inOneStatement(target, [...inserts.values()]);
  await withoutGuards(target, [...inserts.keys()], "insert", insertAll).catch((error: unknown) => {
    throw explain(error, tables);
  });
}

async function incomingRows(
  target: ISql,
  table: StagedTable,
  { keepsSharedRows }: WriteOptions,
): Promise<string> {
  if (!table.isShared) return `from ${table.stage} s`;
  const missing = `from ${table.stage} s where ${isMissingFrom(table, "s", table.itself)}`;
  // Without a key, nothing tells a changed row from a new one.
  const hasDiverged =
    !table.hasKey &&
    (await holds(target, missing)) &&
    (await holds(target, `from ${table.itself} t where ${isMissingFrom(table, "t", table.stage)}`));
  if (hasDiverged && !keepsSharedRows) throw sharedRowsDiffer(table.name);
  return hasDiverged ? `${missing} and false` : missing;
}

function insertFor(table: StagedTable, rows: string, { keepsSharedRows }: WriteOptions): string {
  const columns = table.columns.filter((column) => !table.generatedColumns.includes(column)).join();
  const onConflict = table.isShared && keepsSharedRows ? "on conflict do nothing" : "";
  return `insert into ${table.quoted} (${columns}) overriding system value select ${columns} ${rows} ${onConflict}`;
}

function explain(error: unknown, tables: readonly Table[]): unknown {
  const {
    table_name: name = "",
    schema_name: schema,
    constraint_name: constraint,
  } = error as Record<string, string>;
  const code = errorCode(error) ?? "";
  if (code === "23505" || code === "23P01") {
    if (tables.some((table) => table.isShared && table.name === name && table.schema === schema))
      return sharedRowsDiffer(name, constraint);
    return new Error(
      `A row of "${name}" has the same key (${constraint}) as another tenant's row in the target. Move to a database of its own, or have the module add tenant_id to that key.`,
    );
  }
  if (code === "23503")
    return new Error(
      `A row of "${name}" refers (${constraint}) to a row that the target lacks. If that is another module's, move both modules together.`,
    );
  if (code === "23514" && !constraint)
    return new Error(
      `The target has no partition for a row of "${name}". Create the same partitions there first.`,
    );
  return code.startsWith("23")
    ? new Error(`The target refuses a row of "${name}": ${describeError(error)}`)
    : error;
}
