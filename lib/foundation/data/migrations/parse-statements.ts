import type { Node } from "libpg-query";
import type { PorticoError } from "../../../sdk/portico-error";
import { describeError } from "../../base/describe-error";
import { migrationErrors } from "./errors";

export interface ParsedStatement {
  readonly text: string;
  readonly line: number;
  readonly node: Node;
}

/** Splits a migration with PostgreSQL's own parser, so that no string, comment or function body is misread. */
export async function parseStatements(name: string, sql: string): Promise<ParsedStatement[]> {
  if (!sql.trim()) return [];
  // It is large, and most starts have nothing to migrate.
  const { parse, hasSqlDetails } = await import("libpg-query");
  const { stmts = [] } = await parse(sql).catch((error: unknown) => {
    const position = hasSqlDetails(error) ? (error.sqlDetails?.cursorPosition ?? 0) : 0;
    throw migrationFailed(name, 1 + countLines([...sql].slice(0, position).join("")), error);
  });
  // The parser counts bytes.
  const bytes = Buffer.from(sql);
  let line = 1;
  let counted = 0;
  return stmts.map(({ stmt, stmt_location: start = 0, stmt_len: length }) => {
    line += countLines(bytes.toString("utf8", counted, start));
    counted = start;
    return {
      text: bytes.toString("utf8", start, length ? start + length : undefined),
      line,
      node: stmt as Node,
    };
  });
}

export function migrationFailed(name: string, line: number | undefined, cause: unknown): PorticoError {
  const place = line === undefined ? "" : ` (line ${line})`;
  const message = `Migration ${name} failed: ${describeError(cause)}${place}`;
  return migrationErrors.MigrationFailed(message, { cause });
}

/** Every value under `key` in a parse tree, at any depth. */
export function* findInTree(tree: unknown, key: string): Generator<unknown> {
  const pending = [tree];
  while (pending.length > 0) {
    const node = pending.pop();
    if (typeof node !== "object" || node === null) continue;
    if (key in node) yield Reflect.get(node, key);
    for (const child of Object.values(node)) pending.push(child);
  }
}

function countLines(text: string): number {
  return text.split("\n").length - 1;
}
