import type { Database } from "../../sdk/database";
import type { ConnectionTarget } from "./connection-strings/connection-target";
import { drizzleOver } from "./drizzle-internals";
import { transactionControlOf } from "./transaction-control";
import type { UnitOfWork } from "./unit-of-work";

/** Where a module's queries go. */
export interface ModuleSchemaLocation {
  readonly target: ConnectionTarget;
  readonly searchPath: string;
}

/** Drizzle over a unit of work. `resolveDatabase` is not called, and nothing opens, until the first query. */
export function createDrizzle(
  unit: UnitOfWork,
  resolveDatabase: () => Promise<ModuleSchemaLocation>,
): Database {
  let location: Promise<ModuleSchemaLocation> | undefined;
  let savepoints = 0;

  async function run(text: string, params: unknown[] = [], rowsAsArrays = false): Promise<unknown> {
    location ??= resolveDatabase();
    const { target, searchPath } = await location;
    const control = transactionControlOf(text);
    // Never let a query end the transaction: later queries would run without the tenant and the restricted role.
    if (control === "commit") return [];
    if (control === "abort")
      throw new Error("A query cannot end the unit of work's transaction. Throw, or use db.transaction().");
    if (control === "to-savepoint") return unit.execute(target, { text, params });
    // Append the schema as a comment, so that identical SQL in two modules does not share a prepared statement.
    return unit.execute(target, {
      text: `${text}\n-- ${searchPath.split(",", 1)}`,
      params,
      rowsAsArrays,
      searchPath,
    });
  }

  // The unit of work is the transaction, so Drizzle's own become savepoints inside it.
  async function savepoint(work: (inner: unknown) => Promise<unknown>): Promise<unknown> {
    if (unit.isReadOnly) return work(client);
    const name = `portico_${savepoints++}`;
    await run(`savepoint ${name}`);
    try {
      const result = await work(client);
      await run(`release ${name}`);
      return result;
    } catch (error) {
      await run(`rollback to ${name}`);
      throw error;
    }
  }

  const block: typeof savepoint = (work) => unit.atomically(() => savepoint(work));

  const client = {
    unsafe: (text: string, params: unknown[]) => ({
      values: () => run(text, params, true),
      // biome-ignore lint/suspicious/noThenProperty: the driver's queries are lazy thenables too
      then: (resolve: (rows: unknown) => void, reject: (error: unknown) => void) =>
        run(text, params).then(resolve, reject),
    }),
    begin: block,
    savepoint: block,
  };
  return drizzleOver(client);
}
