import type { Table } from "../../foundation/data/tenant-rows/tenant-tables";

/** A row as text, which every type can be compared by. */
export function textOf({ columns }: Table, alias: string): string {
  return `row(${columns.map((column) => `${alias}.${column}`).join()})::text`;
}

/** The condition that `other` has no row equal to the row `alias`. */
export function isMissingFrom(table: Table, alias: string, other: string): string {
  return `not exists (select from ${other} other where ${textOf(table, "other")} = ${textOf(table, alias)})`;
}

export function sharedRowsDiffer(table: string, constraint?: string): Error {
  const how = constraint ? `: a row there has the same key (${constraint}) and other values` : "";
  return new Error(
    `The shared table "${table}" differs in the target${how}. Make the two agree, move to an empty database, or choose to keep the target's shared rows (--keep-shared).`,
  );
}
