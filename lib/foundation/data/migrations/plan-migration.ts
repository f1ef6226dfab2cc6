import type { PorticoError } from "../../../sdk/portico-error";
import { sha256 } from "../../base/sha256";
import {
  classifyStatement,
  createdTable,
  dropsOrRenames,
  settingScope,
  type Treatment,
  textsIn,
} from "./classify-statement";
import { migrationErrors } from "./errors";
import type { Migration } from "./migration";
import { findInTree, type ParsedStatement, parseStatements } from "./parse-statements";

export interface PlannedStatement {
  readonly text: string;
  readonly line: number;
  readonly treatment: Treatment;
}

/** The part of a migration between two commits. Most migrations are one step. */
export interface Step {
  readonly migration: Migration;
  /** Its row in the history. The last step's is the migration's own. */
  readonly record: { readonly name: string; readonly hash: string };
  /** The file's earlier statements, such as SET, whose settings still hold. */
  readonly settings: readonly string[];
  readonly statements: readonly PlannedStatement[];
  /** One statement that PostgreSQL runs only outside a transaction. */
  readonly isOutsideTransaction: boolean;
  /** The file commits here, or what follows cannot run until it does. */
  readonly needsCommit: boolean;
  readonly dropsOrRenames: boolean;
}

export interface MigrationPlan {
  readonly steps: readonly Step[];
  readonly temporaryTables: readonly string[];
  /** The tables that it names and does not create. */
  readonly usedTables: ReadonlySet<string>;
}

type Part = (ParsedStatement & PlannedStatement)[];

const plans = new WeakMap<Migration, Promise<MigrationPlan>>();
const ownSavepoint = "portico_own_transaction";

/** Throws, naming the statement, for a migration that cannot be run safely. */
export function planMigration(migration: Migration): Promise<MigrationPlan> {
  const plan = plans.get(migration) ?? makePlan(migration);
  plans.set(migration, plan);
  return plan;
}

async function makePlan(migration: Migration): Promise<MigrationPlan> {
  const parsed = await parseStatements(migration.name, migration.mend ?? migration.sql);
  const parts = splitAtCommits(migration.name, parsed);
  const steps = parts.map((part, index): Step => {
    const isLast = index === parts.length - 1;
    const record = isLast
      ? migration
      : {
          name: `${migration.name}/${index + 1}`,
          hash: sha256(part.map(({ text }) => text.trim()).join(";")),
        };
    return {
      migration,
      record,
      settings: settingsBefore(part[0], parsed),
      statements: part.map(({ text, line, treatment }) => ({ text, line, treatment })),
      isOutsideTransaction: isOutsideTransaction(part),
      needsCommit: !isLast || part.some((statement) => addedEnumValue(statement) !== undefined),
      dropsOrRenames: part.some(mayBreakOlderCode),
    };
  });
  const created = parsed.flatMap(({ node }) => createdTable(node) ?? []);
  const named = parsed.flatMap(({ node }) => textsIn(node, "relname"));
  return {
    steps,
    temporaryTables: created.flatMap(({ relpersistence, relname = "" }) =>
      relpersistence === "t" ? relname : [],
    ),
    usedTables: new Set(named.filter((name) => !created.some(({ relname }) => relname === name))),
  };
}

/** The file's own BEGIN and COMMIT are never sent: the portal begins and commits, after its checks. */
function splitAtCommits(name: string, parsed: readonly ParsedStatement[]): Part[] {
  const parts: Part[] = [];
  let part: Part = [];
  let newEnumValues: string[] = [];
  /** Where in `part` the file's own transaction began. */
  let begunAt: number | undefined;
  const commit = (): void => {
    if (part.length > 0) parts.push(part);
    [part, newEnumValues, begunAt] = [[], [], undefined];
  };
  for (const each of parsed) {
    const statement = { ...each, treatment: classifyStatement(each.node) };
    const { treatment } = statement;
    if (treatment.kind === "refuse") throw refuse(name, each, treatment.remedy);
    if (treatment.kind === "begin") begunAt ??= part.length;
    else if (treatment.kind === "commit") commit();
    else if (treatment.kind === "rollback") {
      if (begunAt === undefined)
        throw refuse(name, each, "It has no BEGIN, and would undo the migration. Remove it.");
      const saying = (text: string): Part[number] => ({ ...each, text, treatment: { kind: "run" } });
      part.splice(begunAt, 0, saying(`savepoint ${ownSavepoint}`));
      part.push(saying(`rollback to ${ownSavepoint}`));
      begunAt = undefined;
    } else if (treatment.kind === "outside-transaction") {
      commit();
      parts.push([statement]);
    } else if (treatment.kind !== "skip") {
      const added = addedEnumValue(each);
      // An enum's new value cannot be used until it is committed.
      if (added === undefined && newEnumValues.some((value) => usesValue(each, value))) commit();
      if (added !== undefined) newEnumValues.push(added);
      part.push(statement);
    }
  }
  commit();
  // The migration is recorded in a transaction, together with the checks.
  const last = parts.at(-1);
  return !last || isOutsideTransaction(last) ? [...parts, []] : parts;
}

function settingsBefore(first: ParsedStatement | undefined, parsed: readonly ParsedStatement[]): string[] {
  let made: ParsedStatement[] = [];
  let atBegin = made;
  for (const statement of parsed) {
    if (!first || statement.node === first.node) break;
    const { kind } = classifyStatement(statement.node);
    if (kind === "begin") atBegin = made;
    else if (kind === "rollback") made = atBegin;
    else if (kind === "commit") made = made.filter(({ node }) => settingScope(node) === "session");
    else if (kind === "reset-all") made = [];
    else if (kind === "run" && settingScope(statement.node)) made = [...made, statement];
  }
  return made.map(({ text }) => text);
}

function isOutsideTransaction([first]: Part): boolean {
  return first?.treatment.kind === "outside-transaction";
}

/** Matches more statements than the build's warning does, since a false positive only delays a commit. */
function mayBreakOlderCode({ node, text }: ParsedStatement): boolean {
  if ("DoStmt" in node) return /\b(drop|rename)\b/i.test(text);
  const changed = [...textsIn(node, "removeType"), ...textsIn(node, "renameType")];
  return dropsOrRenames(node) || changed.some((type) => /FUNCTION|PROCEDURE|ROUTINE|AGGREGATE/.test(type));
}

function addedEnumValue({ node }: ParsedStatement): string | undefined {
  return "AlterEnumStmt" in node && node.AlterEnumStmt.oldVal === undefined
    ? (node.AlterEnumStmt.newVal ?? "")
    : undefined;
}

/** As a literal, also in the body of a block, or within the literal of an array or a row. */
function usesValue({ text, node }: ParsedStatement, value: string): boolean {
  const constants = textsIn([...findInTree(node, "A_Const")], "sval");
  return (
    text.includes(`'${value.replaceAll("'", "''")}'`) ||
    constants.some((each) => each === value || (/^[{([]/.test(each) && each.includes(value)))
  );
}

function refuse(name: string, { text, line }: ParsedStatement, remedy: string): PorticoError {
  const shown = text.trim().replace(/\s+/g, " ").slice(0, 80);
  return migrationErrors.MigrationRefused({ name, shown, line, remedy });
}
