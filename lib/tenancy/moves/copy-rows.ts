import type { ISql } from "postgres";
import { errorCode } from "../../base/describe-error";
import { deleteRows, inOneStatement, listTables, type Table } from "./tenant-rows";

const batchSize = 500;

/**
 * Replaces the tenant's rows of one schema in `target` with those in `source`, and verifies them.
 * COPY cannot write under row-level security, so rows are streamed as text into a temporary table.
 */
export async function copyRows(source: ISql, target: ISql, schema: string): Promise<number> {
  const tables = await listTables(source, schema);
  const withTriggers = tables.filter((table) => table.hasOwnTriggers);
  await target.unsafe("create temporary table portico_incoming (part int, row text) on commit drop");
  for (const [part, { name }] of tables.entries()) {
    for await (const rows of source.unsafe(`select (t.*)::text as row from ${name} t`).cursor(batchSize)) {
      const texts = JSON.stringify(rows.map(({ row }) => row));
      await target.unsafe(
        "insert into portico_incoming select $1::int, json_array_elements_text($2::text::json)",
        [part, texts],
      );
    }
  }
  await advanceSequences(source, target, schema);
  // The rows already show what the module's triggers did to them.
  for (const { name } of withTriggers) await target.unsafe(`alter table ${name} disable trigger user`);
  await deleteRows(target, schema);
  await inOneStatement(target, tables.map(insertFor)).catch(explainCollision);
  await target.unsafe("set constraints all immediate");
  for (const { name } of withTriggers) await target.unsafe(`alter table ${name} enable trigger user`);
  return verify(
    source,
    target,
    tables.filter(({ isShared }) => !isShared),
  );
}

function insertFor({ name, columns, isShared }: Table, part: number): string {
  const incoming = `select row from portico_incoming where part = ${part}`;
  // Rows of a shared table may be referred to, so those that the target lacks come along.
  const rows = isShared ? `${incoming} except select (t.*)::text from ${name} t` : incoming;
  return `insert into ${name} (${columns.join()}) overriding system value
    select ${columns.map((column) => `(r).${column}`).join()} from (select row::${name} as r from (${rows}) texts offset 0) typed
    ${isShared ? "on conflict do nothing" : ""}`;
}

function explainCollision(error: unknown): never {
  if (errorCode(error) !== "23505") throw error;
  const { table_name: table, constraint_name: constraint } = error as Record<string, string>;
  throw new Error(
    `A row of "${table}" has the same key (${constraint}) as another tenant's row in the target. Move to a database of its own, or have the module add tenant_id to that key.`,
  );
}

async function advanceSequences(source: ISql, target: ISql, schema: string): Promise<void> {
  const sequences = await source`
    select format('%I.%I', schemaname, sequencename) as name, last_value::text as value
    from pg_sequences where schemaname = ${schema} and last_value is not null and increment_by > 0`;
  for (const { name, value } of sequences) {
    await target`select setval(${name}::regclass, ${value}::bigint) where ${value}::bigint > coalesce(pg_sequence_last_value(${name}::regclass), 0)`;
  }
}

async function verify(source: ISql, target: ISql, tables: readonly Table[]): Promise<number> {
  let total = 0;
  for (const { name } of tables) {
    const query = `select count(*)::text as count, sum(('x' || left(md5((t.*)::text), 15))::bit(60)::bigint)::text as checksum from ${name} t`;
    const [[from], [to]] = await Promise.all([source.unsafe(query), target.unsafe(query)]);
    if (from?.count !== to?.count || from?.checksum !== to?.checksum) {
      throw new Error(
        `The copy of ${name} differs from its source (${to?.count} rows against ${from?.count}, or another checksum).`,
      );
    }
    total += Number(from?.count);
  }
  return total;
}
