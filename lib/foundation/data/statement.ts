import type { ISql } from "postgres";

export interface Statement {
  readonly text: string;
  readonly params: unknown[];
  readonly rowsAsArrays?: boolean;
  /** Where names without a schema are looked for. The portal's own statements need none. */
  readonly searchPath?: string;
}

export function toQuery(sql: ISql, { text, params, rowsAsArrays }: Statement): ReturnType<ISql["unsafe"]> {
  // A prepared `select *` would fail once after a migration adds a column.
  const prepare = !/\*(?!\))/.test(text);
  const query = sql.unsafe(text, params as never[], { prepare, simple: false } as { prepare: boolean });
  return (rowsAsArrays ? query.values() : query) as typeof query;
}

/** Which query of a batch the server refused. Undefined for any other failure, such as a lost connection. */
export function refusedIndex(error: unknown): number | undefined {
  const { name, index } = error as { name?: string; index?: number };
  return name === "PostgresError" ? index : undefined;
}
