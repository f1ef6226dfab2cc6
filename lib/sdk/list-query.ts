import { asc, type Column, desc, type SQL } from "drizzle-orm";
import type { SearchParams } from "./component";

/** What a list's toolbar, headings and pager keep in the URL. */
export interface ListQuery {
  readonly search: string;
  /** A column's name, with a leading `-` for descending order. */
  readonly sort: string | undefined;
  readonly limit: number;
  readonly offset: number;
}

const pageSize = 25;

/** Reads a list page's URL. A mistyped value falls back to its default. */
export function readListQuery({ q = "", sort, page = "" }: SearchParams): ListQuery {
  const pageNumber = /^[1-9]\d{0,6}$/.test(page) ? Number(page) : 1;
  return { search: q.trim(), sort, limit: pageSize, offset: (pageNumber - 1) * pageSize };
}

/** The order that `sort` names, if it is one of `columns`. */
export function sortBy(
  sort: string | undefined,
  columns: Readonly<Record<string, Column | SQL>>,
): SQL | undefined {
  const name = sort?.replace(/^-/, "") ?? "";
  const column = Object.hasOwn(columns, name) ? columns[name] : undefined;
  return column && (sort === name ? asc(column) : desc(column));
}
