import { and, type Column, eq, getTableColumns, or } from "drizzle-orm";
import type { PgColumn } from "drizzle-orm/pg-core";
import { containsText } from "./contains-text";
import type { Database } from "./database";
import type { CrudService } from "./expose-service";
import { sortBy } from "./list-query";
import type { Paged } from "./paging";
import { createRepository, type TableWithId } from "./repository";

export interface TableService<Table extends TableWithId>
  extends CrudService<Table["$inferSelect"], Table["$inferInsert"]> {
  /** A field of the table in the query keeps the rows that have that value. */
  list(
    query: Parameters<CrudService<unknown, unknown>["list"]>[0] & Partial<Table["$inferSelect"]>,
  ): Promise<Paged<Table["$inferSelect"]>>;
}

/** The service of a table that has no rules of its own. Spread it, and replace a method, to add one. */
export function createCrudService<Table extends TableWithId>(
  db: Database,
  table: Table,
  options: { search: readonly Column[]; orderBy: PgColumn },
): TableService<Table> {
  const repository = createRepository(db, table);
  const columns: Record<string, Column> = getTableColumns(table);
  return {
    get: repository.get,
    list({ search, sort, limit, offset, ...fields }) {
      const matches = Object.entries(fields).map(([name, value]) =>
        columns[name] && value !== undefined ? eq(columns[name], value) : undefined,
      );
      const where = and(or(...options.search.map((column) => containsText(column, search))), ...matches);
      return repository.list({ where, orderBy: sortBy(sort, columns) ?? options.orderBy, limit, offset });
    },
    create: repository.insert,
    update: repository.update,
    delete: async (id) => void (await repository.delete((await repository.get(id)).id)),
  };
}
