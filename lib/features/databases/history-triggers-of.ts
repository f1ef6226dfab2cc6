import { getTableColumns, getTableName } from "drizzle-orm";
import type { HistoryTrigger } from "../../foundation/data/migrations/history-triggers";
import type { ModuleInstance } from "../../kernel/loader/module-instance";

/** Throws for a field that the table lacks, since a mistyped mask would let a secret through. */
export function historyTriggersOf({ components }: ModuleInstance): HistoryTrigger[] {
  return components
    .flatMap(({ history = [] }) => history)
    .map(({ table, exclude = [], mask = [] }) => {
      const columns = getTableColumns(table);
      const pathOf = (field: string): string[] => {
        const [property = "", ...rest] = field.split(".");
        const column = columns[property];
        if (!column)
          throw new Error(
            `The history of "${getTableName(table)}" names "${field}", which is none of its fields.`,
          );
        return [column.name, ...rest];
      };
      return { table: getTableName(table), exclude: exclude.map(pathOf), mask: mask.map(pathOf) };
    });
}
