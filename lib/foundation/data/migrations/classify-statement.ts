import type { Node, RangeVar } from "libpg-query";
import { findInTree } from "./parse-statements";

/** How the portal has to treat one statement of a migration. */
export type Treatment =
  | { readonly kind: "run" | "skip" | "begin" | "commit" | "rollback" }
  /** It undoes the settings that a migration runs with. */
  | { readonly kind: "reset-all" }
  /** It may change the policies, and so hide rows from the statements after it. */
  | { readonly kind: "change-policies" }
  /** A DROP must not match an object of the same name in a later schema of the search path. */
  | { readonly kind: "drop" }
  | { readonly kind: "outside-transaction"; readonly verb: "create" | "drop" | "reindex" | "vacuum" }
  | { readonly kind: "create-extension"; readonly name: string; readonly namesSchema: boolean }
  | { readonly kind: "change-extension"; readonly names: readonly string[] }
  | { readonly kind: "refuse"; readonly remedy: string };

const run: Treatment = { kind: "run" };
const refuse = (remedy: string): Treatment => ({ kind: "refuse", remedy });

const transactionControl: Partial<Record<string, Treatment>> = {
  TRANS_STMT_BEGIN: { kind: "begin" },
  TRANS_STMT_START: { kind: "begin" },
  TRANS_STMT_COMMIT: { kind: "commit" },
  TRANS_STMT_ROLLBACK: { kind: "rollback" },
  TRANS_STMT_SAVEPOINT: run,
  TRANS_STMT_RELEASE: run,
  TRANS_STMT_ROLLBACK_TO: run,
};

const serverWide = [
  "CreatedbStmt",
  "DropdbStmt",
  "AlterSystemStmt",
  "CreateTableSpaceStmt",
  "DropTableSpaceStmt",
];

const droppedByName = [
  "TABLE",
  "VIEW",
  "MATVIEW",
  "FOREIGN_TABLE",
  "SEQUENCE",
  "INDEX",
  "TYPE",
  "DOMAIN",
].map((type) => `OBJECT_${type}`);

export function classifyStatement(node: Node): Treatment {
  if ("TransactionStmt" in node)
    return (
      transactionControl[node.TransactionStmt.kind ?? ""] ??
      refuse("A migration cannot use prepared transactions.")
    );
  if ("IndexStmt" in node && node.IndexStmt.concurrent)
    return { kind: "outside-transaction", verb: "create" };
  if ("DropStmt" in node && node.DropStmt.concurrent) return { kind: "outside-transaction", verb: "drop" };
  if ("ReindexStmt" in node && textsIn(node, "defname").includes("concurrently"))
    return { kind: "outside-transaction", verb: "reindex" };
  if ("ReindexStmt" in node && !node.ReindexStmt.relation) return refuse("Reindex each table by its name.");
  if ("VacuumStmt" in node && node.VacuumStmt.is_vacuumcmd)
    return { kind: "outside-transaction", verb: "vacuum" };
  if ("AlterTableStmt" in node && [...findInTree(node, "concurrent")].length > 0)
    return refuse("Leave out CONCURRENTLY: detaching takes only a moment.");
  if ("CopyStmt" in node && !node.CopyStmt.filename) return refuse("Write the rows as INSERT statements.");
  if (serverWide.some((type) => type in node)) return refuse("A migration changes only its module's schema.");
  if ("VariableSetStmt" in node) {
    const { kind, name } = node.VariableSetStmt;
    // pg_dump sets `row_security = off`, which makes queries on tables with policies fail.
    if (name === "row_security" || kind === "VAR_SET_MULTI") return { kind: "skip" };
    if (kind === "VAR_RESET_ALL") return { kind: "reset-all" };
  }
  if ("DropStmt" in node && droppedByName.includes(node.DropStmt.removeType ?? "")) return { kind: "drop" };
  if (mayChangePolicies(node)) return { kind: "change-policies" };
  return classifyForExtension(node) ?? run;
}

function mayChangePolicies(node: Node): boolean {
  if ("CreatePolicyStmt" in node) return !node.CreatePolicyStmt.permissive;
  if ("DropStmt" in node) return node.DropStmt.removeType === "OBJECT_POLICY";
  if ("AlterTableStmt" in node) return textsIn(node, "subtype").includes("AT_ForceRowSecurity");
  if ("SelectStmt" in node) return !settingScope(node) && [...findInTree(node, "FuncCall")].length > 0;
  return "AlterPolicyStmt" in node || "DoStmt" in node || "CallStmt" in node;
}

function classifyForExtension(node: Node): Treatment | undefined {
  if ("CreateExtensionStmt" in node) {
    const name = node.CreateExtensionStmt.extname ?? "";
    return { kind: "create-extension", name, namesSchema: textsIn(node, "defname").includes("schema") };
  }
  if ("AlterExtensionStmt" in node) return { kind: "change-extension", names: textsIn(node, "extname") };
  const isOnExtension = ["removeType", "objtype", "objectType"].some((key) =>
    textsIn(node, key).includes("OBJECT_EXTENSION"),
  );
  return isOnExtension ? { kind: "change-extension", names: textsIn(node, "sval") } : undefined;
}

const neededByOlderCode = [
  ...droppedByName.filter((type) => type !== "OBJECT_INDEX"),
  "OBJECT_COLUMN",
  "OBJECT_ATTRIBUTE",
];

/** Whether the statement drops or renames something that the module's previous version may still query. */
export function dropsOrRenames(node: Node): boolean {
  if ("DropStmt" in node) return neededByOlderCode.includes(node.DropStmt.removeType ?? "");
  if ("RenameStmt" in node) return neededByOlderCode.includes(node.RenameStmt.renameType ?? "");
  if ("AlterEnumStmt" in node) return node.AlterEnumStmt.oldVal !== undefined;
  return "AlterTableStmt" in node && textsIn(node, "subtype").includes("AT_DropColumn");
}

/** How long a setting lasts that the statement makes, if it makes one. */
export function settingScope(node: Node): "transaction" | "session" | undefined {
  if ("VariableSetStmt" in node) return node.VariableSetStmt.is_local ? "transaction" : "session";
  if (!("SelectStmt" in node) || node.SelectStmt.fromClause) return undefined;
  const called = textsIn([...findInTree(node, "funcname")], "sval").filter((name) => name !== "pg_catalog");
  if (called.length === 0 || called.some((name) => name !== "set_config")) return undefined;
  return [...findInTree(node, "boolval")].includes(true) ? "transaction" : "session";
}

export function createdTable(node: Node): RangeVar | undefined {
  if ("CreateStmt" in node) return node.CreateStmt.relation;
  if ("CreateTableAsStmt" in node) return node.CreateTableAsStmt.into?.rel;
  return "SelectStmt" in node ? node.SelectStmt.intoClause?.rel : undefined;
}

export function textsIn(tree: unknown, key: string): string[] {
  return [...findInTree(tree, key)].filter((value) => typeof value === "string");
}
