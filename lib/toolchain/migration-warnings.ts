import type { AlterTableCmd, Constraint, Node } from "libpg-query";
import { describeError } from "../foundation/base/describe-error";
import {
  classifyStatement,
  createdTable,
  dropsOrRenames,
  textsIn,
} from "../foundation/data/migrations/classify-statement";
import type { Migration } from "../foundation/data/migrations/migration";
import {
  findInTree,
  type ParsedStatement,
  parseStatements,
} from "../foundation/data/migrations/parse-statements";
import { planMigration } from "../foundation/data/migrations/plan-migration";

const reviewedMark = /^\s*--\s*portico:\s*reviewed\b/im;

/** What usually makes a migration succeed in the author's empty database, and fail or block in a tenant's. */
export async function migrationWarnings(migrations: readonly Migration[]): Promise<string[]> {
  const review = new HistoryReview();
  const warnings: string[] = [];
  for (const migration of migrations) {
    const { name, sql, mend = sql } = migration;
    try {
      await planMigration(migration);
      const found = review.add(await parseStatements(name, mend)).map((text) => `Migration ${name} ${text}`);
      if (!reviewedMark.test(mend)) warnings.push(...new Set(found));
    } catch (error) {
      warnings.push(describeError(error));
    }
  }
  return warnings;
}

/** Reads a history in order. A column is named `table.column`. */
class HistoryReview {
  private readonly primaryKeys = new Map<string, string[]>();
  private readonly backfilled = new Set<string>();
  // These are about the file at hand.
  private newTables = new Set<string>();
  private emptyColumns = new Set<string>();
  private changedTables = new Set<string>();

  add(statements: readonly ParsedStatement[]): string[] {
    [this.newTables, this.emptyColumns, this.changedTables] = [new Set(), new Set(), new Set()];
    const locked = new Set<string>();
    return statements.flatMap(({ node }) => {
      const { kind } = classifyStatement(node);
      if (kind === "commit" || kind === "outside-transaction") locked.clear();
      const table = textsIn([...findInTree(Object.values(node)[0], "relation")][0], "relname")[0] ?? "";
      if (createdTable(node)) this.noteTable(node);
      if (this.newTables.has(table)) return [];
      if ("AlterTableStmt" in node) locked.add(table);
      const isBackfill = this.noteBackfill(node, table);
      const findings = [
        ...this.risksOf(node, table),
        isBackfill &&
          locked.size > 0 &&
          `changes rows while it has "${[...locked][0]}" locked, so reads wait for that. Put "commit;" between the two.`,
        dropsOrRenames(node) &&
          "drops or renames something. The version before this one runs on the new schema during an update and after a rollback, so remove only what that no longer uses.",
      ];
      return findings.filter((each) => each !== false);
    });
  }

  private noteTable(node: Node): void {
    const name = createdTable(node)?.relname ?? "";
    this.newTables.add(name);
    for (const element of "CreateStmt" in node ? (node.CreateStmt.tableElts ?? []) : []) {
      if (!textsIn(element, "contype").includes("CONSTR_PRIMARY")) continue;
      this.primaryKeys.set(
        name,
        "ColumnDef" in element ? [element.ColumnDef.colname ?? ""] : textsIn(element, "sval"),
      );
    }
  }

  private noteBackfill(node: Node, table: string): boolean {
    if (!("UpdateStmt" in node || "DeleteStmt" in node)) return false;
    this.changedTables.add(table);
    for (const column of "UpdateStmt" in node ? textsIn(node.UpdateStmt.targetList, "name") : []) {
      this.backfilled.add(`${table}.${column}`);
      this.emptyColumns.delete(`${table}.${column}`);
    }
    return true;
  }

  private risksOf(node: Node, table: string): string[] {
    if ("IndexStmt" in node && node.IndexStmt.unique)
      return this.uniqueRisk(table, textsIn(node.IndexStmt.indexParams, "name"));
    if (!("AlterTableStmt" in node)) return [];
    return [...findInTree(node, "AlterTableCmd")]
      .reverse()
      .flatMap((each) => this.alterRisks(each as AlterTableCmd, table));
  }

  private alterRisks({ subtype, name, def }: AlterTableCmd, table: string): string[] {
    if (subtype === "AT_AddColumn" && def && "ColumnDef" in def) {
      const column = `${table}.${def.ColumnDef.colname}`;
      const kinds = textsIn(def, "contype");
      const isSerial = textsIn(def.ColumnDef.typeName, "sval").some((type) => /serial\d?$/.test(type));
      if (isSerial || kinds.some((kind) => /GENERATED|IDENTITY/.test(kind))) return [];
      const constraints = [...findInTree(def, "Constraint")] as Constraint[];
      const value = constraints.find(({ contype }) => contype === "CONSTR_DEFAULT")?.raw_expr;
      if (value && !("A_Const" in value && value.A_Const.isnull)) {
        const isSameForAll = [...findInTree(value, "FuncCall")].length === 0;
        if (isSameForAll && kinds.some((kind) => /UNIQUE|PRIMARY/.test(kind)))
          return this.uniqueRisk(table, [column]);
        return constraints
          .filter(({ contype }) => contype === "CONSTR_FOREIGN")
          .flatMap((each) => this.constraintRisk(table, each));
      }
      this.emptyColumns.add(column);
      return kinds.some((kind) => /NOTNULL|PRIMARY/.test(kind))
        ? [
            `adds the required column "${column}" with no default, which fails wherever the table has rows. Give it a default, or add it as optional, fill it, and require it in a later version. If this is released already, run "portico module migration --mend".`,
          ]
        : [];
    }
    if (
      subtype === "AT_SetNotNull" &&
      !this.backfilled.has(`${table}.${name}`) &&
      !this.changedTables.has(table)
    )
      return [
        `makes "${table}.${name}" required, which fails wherever a row has no value. Fill those with an UPDATE first.`,
      ];
    if (
      subtype === "AT_AlterColumnType" &&
      !textsIn([...findInTree(def, "typeName")][0], "sval").includes("text")
    )
      return [
        `changes the type of "${table}.${name}", which locks the table and fails wherever a value does not fit. Add a new column and fill it instead.`,
      ];
    return subtype === "AT_AddConstraint" && def && "Constraint" in def
      ? this.constraintRisk(table, def.Constraint)
      : [];
  }

  private constraintRisk(
    table: string,
    { contype, keys, fk_attrs, raw_expr, skip_validation, indexname }: Constraint,
  ): string[] {
    if (contype === "CONSTR_UNIQUE" || contype === "CONSTR_PRIMARY")
      return indexname ? [] : this.uniqueRisk(table, textsIn(keys, "sval"));
    const columns = textsIn(fk_attrs ?? [...findInTree(raw_expr, "ColumnRef")], "sval");
    if (skip_validation || this.changedTables.has(table) || this.hasEmpty(table, columns)) return [];
    return [
      `adds a constraint to "${table}", which fails wherever a row breaks it. Mend those rows first, or add it as NOT VALID.`,
    ];
  }

  private uniqueRisk(table: string, columns: readonly string[]): string[] {
    const holdsKey = this.primaryKeys.get(table)?.every((column) => columns.includes(column));
    if (holdsKey || this.changedTables.has(table) || this.hasEmpty(table, columns)) return [];
    return [
      `makes values of "${table}" unique, which fails wherever two rows have the same. Remove the duplicates first.`,
    ];
  }

  private hasEmpty(table: string, columns: readonly string[]): boolean {
    return columns.some((column) => this.emptyColumns.has(`${table}.${column}`));
  }
}
