import {
  findNodeAtLocation,
  getNodeValue,
  type Node,
  type ParseError,
  parseTree,
  printParseErrorCode,
} from "jsonc-parser";
import type { z } from "zod";
import { commonErrors } from "./common-errors";
import { decodeFile } from "./decode-text";
import type { PorticoError } from "./portico-error";

const maxBytes = 1024 * 1024;

/** Parses and validates JSON that a person may have edited. Errors name the file, line and column. */
export function parseJsonFile<Schema extends z.ZodType>(
  fileName: string,
  bytes: Uint8Array,
  schema: Schema,
): z.output<Schema> {
  const refuse = (message: string): PorticoError => commonErrors.InvalidFile(message);
  if (bytes.length > maxBytes) throw refuse(`${fileName} is larger than the limit of 1 MB.`);
  const text = decodeFile(fileName, bytes);
  const place = (offset: number): string => {
    const lines = text.slice(0, offset).split("\n");
    return `${fileName}:${lines.length}:${(lines.at(-1)?.length ?? 0) + 1}`;
  };

  const errors: ParseError[] = [];
  let tree: Node | undefined;
  let value: unknown;
  try {
    tree = parseTree(text, errors, { allowTrailingComma: true });
    value = tree && getNodeValue(tree);
  } catch (cause) {
    if (cause instanceof RangeError) throw refuse(`${fileName} is nested too deeply.`);
    throw cause;
  }
  const [error] = errors;
  if (error || !tree) {
    const problem = error ? printParseErrorCode(error.error).replace(/\B(?=[A-Z])/g, " ") : "empty file";
    throw refuse(`${place(error?.offset ?? 0)}: not valid JSON (${problem.toLowerCase()}).`);
  }

  const result = schema.safeParse(value, { error: (issue) => missingMessage(issue) });
  if (result.success) return result.data;
  const root = tree;
  const describe = (path: PropertyKey[], message: string): string => {
    const node = findNodeAtLocation(root, path as (string | number)[]);
    const offset = (node?.parent?.type === "property" ? node.parent : node)?.offset;
    const subject = path.length > 0 ? `"${path.join(".")}" ` : "";
    return `${offset === undefined ? fileName : place(offset)}: ${subject}${message}`;
  };
  const problems = result.error.issues.flatMap((issue) => {
    if (issue.code === "unrecognized_keys") {
      return issue.keys.map((key) => describe([...issue.path, key], "is not a known key"));
    }
    return describe(issue.path, (issue.code === "invalid_key" ? issue.issues[0] : issue)?.message ?? "");
  });
  throw refuse(`${problems.slice(0, 10).join("; ")}.`);
}

function missingMessage(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== "invalid_type") return undefined;
  return issue.input === undefined ? "is missing" : `must be of type ${issue.expected}`;
}
