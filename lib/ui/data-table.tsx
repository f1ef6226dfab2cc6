import type { ReactNode } from "react";
import { twMerge } from "tailwind-merge";
import { SortHeading } from "./sort-heading";

export interface Column<Row> {
  header: string;
  cell(row: Row): ReactNode;
  /** The name that the heading puts in the URL's `sort`. */
  sort?: string;
  align?: "right";
  /** Left out on a narrow screen. */
  isSecondary?: boolean;
}

export interface DataTableProps<Row> {
  label: string;
  rows: readonly Row[];
  columns: readonly Column<NoInfer<Row>>[];
  /** By default, the row's `id`. */
  keyOf?(row: Row): string | number;
  /** Usually a `RowMenu`. */
  actions?(row: Row): ReactNode;
  empty?: string;
}

function cellClasses({ align, isSecondary }: Pick<Column<unknown>, "align" | "isSecondary">): string {
  return twMerge("px-3 py-2 text-left", align && "text-right tabular-nums", isSecondary && "max-md:hidden");
}

export function DataTable<Row extends object>({
  label,
  rows,
  columns,
  keyOf,
  actions,
  empty = "No matches.",
}: DataTableProps<Row>): ReactNode {
  const heading = (column: Column<Row>): string =>
    `${cellClasses(column)} text-xs font-medium whitespace-nowrap text-muted`;
  return (
    <section
      aria-label={label}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard has to be able to scroll it
      tabIndex={0}
      className="relative overflow-x-auto rounded-lg border bg-surface"
    >
      <table className="w-full">
        <thead>
          <tr>
            {columns.map((column) =>
              column.sort ? (
                <SortHeading key={column.header} name={column.sort} className={heading(column)}>
                  {column.header}
                </SortHeading>
              ) : (
                <th key={column.header} scope="col" className={heading(column)}>
                  {column.header}
                </th>
              ),
            )}
            {actions && (
              <th scope="col" className="w-px">
                <span className="sr-only">Actions</span>
              </th>
            )}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr
              key={keyOf?.(row) ?? ("id" in row ? String(row.id) : index)}
              className="h-10 border-t hover:bg-subtle/50"
            >
              {columns.map((column) => (
                <td key={column.header} className={cellClasses(column)}>
                  {column.cell(row)}
                </td>
              ))}
              {actions && <td className="px-2 py-0.5 text-right">{actions(row)}</td>}
            </tr>
          ))}
          {rows.length === 0 && (
            <tr className="border-t">
              <td colSpan={columns.length + (actions ? 1 : 0)} className="px-3 py-10 text-center text-muted">
                {empty}
              </td>
            </tr>
          )}
        </tbody>
      </table>
    </section>
  );
}
