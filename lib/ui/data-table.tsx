import type { ReactNode } from "react";
import { twMerge } from "tailwind-merge";
import { SortHeading } from "./sort-heading";

export interface Column<Row> {
  header: string;
  cell(row: Row): ReactNode;
  /** The name that the heading puts in the URL's `sort`. */
  sort?: string;
  align?: "right";
  /** On a narrow screen it goes below the others, as a small line. */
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

const cellClasses = ({ align }: Pick<Column<unknown>, "align">): string =>
  twMerge("max-w-xs px-3 py-2 text-left wrap-break-word", align && "text-right tabular-nums");

const narrow = {
  table: "max-md:block max-md:*:block",
  row: "max-md:flex max-md:h-auto max-md:flex-wrap max-md:items-center",
  primary: "max-md:min-w-0 max-md:flex-1 max-md:first:flex-[1.5]",
  secondary:
    "max-md:order-last max-md:flex max-md:max-w-full max-md:basis-full max-md:gap-2 max-md:pt-0 max-md:pb-1 max-md:text-left max-md:text-xs max-md:wrap-anywhere max-md:empty:hidden max-md:before:w-20 max-md:before:shrink-0 max-md:before:text-muted max-md:before:content-[attr(data-header)]",
};

export function DataTable<Row extends object>({
  label,
  rows,
  columns,
  keyOf,
  actions,
  empty = "No matches.",
}: DataTableProps<Row>): ReactNode {
  const stacked = columns.some(({ isSecondary }) => isSecondary) ? narrow : undefined;
  const heading = (column: Column<Row>): string =>
    twMerge(
      cellClasses(column),
      "text-xs font-medium whitespace-nowrap text-muted",
      column.isSecondary ? "max-md:hidden" : stacked?.primary,
    );
  const rowClasses = twMerge("h-10 border-t hover:bg-subtle/50", stacked && `${stacked.row} max-md:pb-1`);
  const cells = columns.map((column) =>
    twMerge(cellClasses(column), stacked?.[column.isSecondary ? "secondary" : "primary"]),
  );
  return (
    <section
      aria-label={label}
      // biome-ignore lint/a11y/noNoninteractiveTabindex: a keyboard has to be able to scroll it
      tabIndex={0}
      className="relative overflow-x-auto rounded-lg border bg-surface"
    >
      <table className={twMerge("w-full", stacked?.table)}>
        <thead>
          <tr className={stacked?.row}>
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
              <th scope="col" className="w-12 md:w-px">
                <span className="sr-only">Actions</span>
              </th>
            )}
          </tr>
        </thead>
        <tbody>
          {rows.map((row, index) => (
            <tr key={keyOf?.(row) ?? ("id" in row ? String(row.id) : index)} className={rowClasses}>
              {columns.map((column, place) => (
                <td key={column.header} data-header={column.header} className={cells[place]}>
                  {column.cell(row)}
                </td>
              ))}
              {actions && <td className="min-w-12 px-2 py-0.5 text-right">{actions(row)}</td>}
            </tr>
          ))}
          {rows.length === 0 && (
            <tr className={twMerge("border-t", stacked?.row)}>
              <td
                colSpan={columns.length + (actions ? 1 : 0)}
                className="grow px-3 py-10 text-center text-muted"
              >
                {empty}
              </td>
            </tr>
          )}
        </tbody>
      </table>
    </section>
  );
}
