import type { ISql } from "postgres";
import { historyTable } from "../../../sdk/database-names";
import { migrationErrors } from "./errors";
import type { Migration } from "./migration";
import type { Step } from "./plan-migration";

/** A row that a schema has from its creation until it first serves. Until then it holds nobody's data. */
export const unusedMark = "__portico_unused";

/** Hashes by name. */
export type Applied = ReadonlyMap<string, string>;

/** The table in which a schema records what has been applied to it. */
export class MigrationHistory {
  constructor(
    private readonly sql: ISql,
    private readonly schema: string,
    private readonly table = historyTable,
  ) {}

  /** Empty where there is no such table. */
  async read(): Promise<Applied> {
    const { sql, schema, table } = this;
    const found = await sql`select 1 from pg_tables where schemaname = ${schema} and tablename = ${table}`;
    const rows = found.length > 0 ? await sql`select name, hash from ${sql.identifier(schema, table)}` : [];
    return new Map(rows.map((row) => [row.name, row.hash]));
  }

  async create(): Promise<void> {
    await this.sql`create table if not exists ${this.sql.identifier(this.schema, this.table)} (
      name text primary key, hash text not null, applied_at timestamptz not null default now())`;
  }

  /** Replaces the rows of its parts, which are named `name/…`. */
  async record({ name, hash }: Pick<Migration, "name" | "hash">): Promise<void> {
    await this.forget(name);
    await this
      .sql`insert into ${this.sql.identifier(this.schema, this.table)} (name, hash) values (${name}, ${hash})`;
  }

  async forget(name: string): Promise<void> {
    await this.sql`delete from ${this.sql.identifier(this.schema, this.table)}
      where name = ${name} or starts_with(name, ${`${name}/`})`;
  }
}

/** Throws if what has been applied and the files disagree. */
export function findPending(migrations: readonly Migration[], applied: Applied): Migration[] {
  const changed = migrations.find(({ name, hash }) => applied.has(name) && applied.get(name) !== hash);
  if (changed) {
    throw migrationErrors.MigrationChanged(
      `Migration ${changed.name} was changed after it was applied. Restore it, and put the change in a new migration. If it fails in some databases, run "portico module migration --mend ${changed.name}".`,
    );
  }
  refuseReordering(migrations, applied);
  return migrations.filter(({ name }) => !applied.has(name));
}

/** Rejects a pending migration that sorts before an applied one: new databases would run them in another order. */
function refuseReordering(migrations: readonly Migration[], applied: Applied): void {
  // The portal's support migrations always sort before a module's, even if added later, so ignore them.
  const names = migrations.map(({ name }) => name).filter((name) => !isPortals(name));
  const firstPending = names.findIndex((name) => !applied.has(name));
  const lastApplied = names.findLastIndex((name) => applied.has(name));
  if (firstPending === -1 || firstPending > lastApplied) return;
  throw migrationErrors.MigrationOutOfOrder(
    `Migration ${names[firstPending]} is new, but sorts before ${names[lastApplied]}, which has been applied. Give it a higher number. To help ${names[lastApplied]} where it fails, run "portico module migration --mend ${names[lastApplied]}".`,
  );
}

/** A part that has been committed would run a second time if the file were now split elsewhere. */
export function refuseChangedParts(steps: readonly Step[], applied: Applied): void {
  const hashes = new Map(steps.map(({ record }) => [record.name, record.hash]));
  for (const [part, hash] of applied) {
    const name = /^(.+)\/\d+$/.exec(part)?.[1];
    if (name === undefined || !hashes.has(name) || hashes.get(part) === hash) continue;
    throw migrationErrors.MigrationChanged(
      `Migration ${name} failed here after it had committed its first statements, and those have changed since. Restore them, end them with "commit;", and change only what follows.`,
    );
  }
}

/** Whether any of a module's own migrations has been applied in between. */
export function hasGrown(before: Applied, now: Applied): boolean {
  return [...now.keys()].some((name) => !before.has(name) && !isPortals(name));
}

export function isPortals(name: string): boolean {
  return name.startsWith("__portico");
}
