import { type BuildColumns, type BuildExtraConfigColumns, sql } from "drizzle-orm";
import {
  index,
  type PgColumnBuilderBase,
  type PgEnum,
  type PgTableExtraConfigValue,
  type PgTableWithColumns,
  pgPolicy,
  pgSchema,
  uuid,
} from "drizzle-orm/pg-core";
import type { PostgresJsDatabase } from "drizzle-orm/postgres-js";
import { currentTenantSql, moduleSchemaName, tenantColumnName, tenantPolicyName } from "./database-names";
import type { Token } from "./services";

/** Drizzle, inside the current unit of work and limited to the current tenant's rows. */
export type Database = PostgresJsDatabase;

type Columns = Record<string, PgColumnBuilderBase>;

type Table<Name extends string, C extends Columns> = PgTableWithColumns<{
  name: Name;
  schema: string;
  columns: BuildColumns<Name, C, "pg">;
  dialect: "pg";
}>;

type Constraints<Name extends string, C extends Columns> = (
  table: BuildExtraConfigColumns<Name, C, "pg">,
) => PgTableExtraConfigValue[];

const tenantColumn = () => ({
  tenantId: uuid(tenantColumnName).notNull().default(sql.raw(currentTenantSql)),
});

type WithTenant<C extends Columns> = C & ReturnType<typeof tenantColumn>;

/** A module's own PostgreSQL schema. It is also the token of its Drizzle instance. */
export interface ModuleDatabase extends Token<Database> {
  readonly moduleId: string;
  /** The name of the connection string. */
  readonly connection: string;
  readonly sharedTables: readonly string[];
  /** A table whose rows each belong to a tenant. Adds `tenantId`, its index and the row-level security policy. */
  tenantTable<Name extends string, C extends Columns>(
    name: Name,
    columns: C,
    constraints?: Constraints<Name, WithTenant<C>>,
  ): Table<Name, WithTenant<C>>;
  /** A table that every tenant of a database can read and write. */
  sharedTable<Name extends string, C extends Columns>(
    name: Name,
    columns: C,
    constraints?: Constraints<Name, C>,
  ): Table<Name, C>;
  /** A PostgreSQL enum in the module's schema. Call the result to make a column of it. */
  enum<const Values extends readonly [string, ...string[]]>(
    name: string,
    values: Values,
  ): PgEnum<[...Values]>;
}

/** Declares a module's database. Name it as one component's `database`. */
export function defineDatabase(options: { moduleId: string; connection?: string }): ModuleDatabase {
  const schema = pgSchema(moduleSchemaName(options.moduleId));
  const sharedTables: string[] = [];
  // As a subquery the setting is read once for a statement, and not once for each row.
  const isOwnRow = sql.raw(`${tenantColumnName} = (select ${currentTenantSql})`);
  return {
    id: `${options.moduleId}.database`,
    moduleId: options.moduleId,
    connection: options.connection ?? "Default",
    sharedTables,
    tenantTable: (name, columns, constraints) =>
      schema.table(name, { ...columns, ...tenantColumn() }, (table) => [
        ...(constraints?.(table) ?? []),
        // Every query filters on the tenant. Equal keys pack tightly, so a count reads few pages.
        index(`__tenant_${name}`).on(table.tenantId),
        pgPolicy(tenantPolicyName, { using: isOwnRow, withCheck: isOwnRow }),
      ]),
    enum: (name, values) => schema.enum(name, [...values]) as PgEnum<[...typeof values]>,
    sharedTable(name, columns, constraints) {
      sharedTables.push(name);
      return schema.table(name, columns, constraints);
    },
  };
}
