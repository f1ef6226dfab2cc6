import type { BuildColumns } from "drizzle-orm";
import { type PgColumnBuilderBase, type PgViewWithSelection, pgSchema } from "drizzle-orm/pg-core";
import type { z } from "zod";
import type { Context } from "./context";
import type { Database } from "./database";
import { moduleSchemaName } from "./database-names";
import { defineToken, type Token } from "./services";

type Methods = Readonly<Record<string, { readonly input: z.ZodType; readonly output: z.ZodType }>>;

/** Requests and responses between modules. They may travel as JSON, and are no part of the public API. */
export interface Contract<Named extends Methods = Methods> {
  /** Starts with the module's id: `catalog.products`. */
  readonly id: string;
  readonly methods: Named;
}

export function defineContract<Named extends Methods>(contract: Contract<Named>): Contract<Named> {
  return contract;
}

export type ContractClient<Named extends Methods> = {
  readonly [Name in keyof Named]: (
    input: z.input<Named[Name]["input"]>,
  ) => Promise<z.output<Named[Name]["output"]>>;
};

export interface ContractProvider {
  readonly contract: Contract;
  readonly methods: Readonly<Record<string, (input: never, context: Context) => Promise<unknown>>>;
}

/** Implements a contract. List it in a component's `contracts`. It checks no permission: the calling module does. */
export function implementContract<Named extends Methods>(
  contract: Contract<Named>,
  methods: {
    [Name in keyof Named]: (
      input: z.output<Named[Name]["input"]>,
      context: Context,
    ) => Promise<z.input<Named[Name]["output"]>>;
  },
): ContractProvider {
  return { contract, methods };
}

/** A view that a module keeps stable for other modules' queries. */
export type ReadModel<
  Name extends string = string,
  Columns extends Record<string, PgColumnBuilderBase> = Record<string, PgColumnBuilderBase>,
> = {
  readonly moduleId: string;
  readonly view: PgViewWithSelection<Name, true, BuildColumns<Name, Columns, "pg">>;
};

/** Describes a view that one of the module's migrations creates. Export it from the module's contracts. */
export function defineReadModel<Name extends string, Columns extends Record<string, PgColumnBuilderBase>>(
  moduleId: string,
  name: Name,
  columns: Columns,
): ReadModel<Name, Columns> {
  return { moduleId, view: pgSchema(moduleSchemaName(moduleId)).view(name, columns).existing() };
}

export interface TenantCache<Value> {
  /** Calls `load` once, with the keys that it lacks. A key that `load` leaves out is left out here too. */
  getMany(
    keys: readonly string[],
    load: (missing: string[]) => Promise<ReadonlyMap<string, Value>>,
  ): Promise<Map<string, Value>>;
  /** Empties this tenant's cache on every node, once the unit of work commits. Call it from an event handler. */
  clear(): void;
}

export interface Integration {
  /** Calls the module that implements a contract, here or in the portal that the configuration names. */
  connect<Named extends Methods>(contract: Contract<Named>): ContractClient<Named>;
  /** A cache of the current tenant's own, in memory. An entry lasts a minute at most. */
  cache<Value>(id: string): TenantCache<Value>;
  /** Drizzle for one query over these. A `DifferentDatabases` error if this tenant keeps them apart. */
  query(...readModels: readonly Pick<ReadModel, "moduleId">[]): Promise<Database>;
}

export const integration: Token<Integration> = defineToken("portico.integration");
