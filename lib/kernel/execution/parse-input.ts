import type { z } from "zod";
import { commonErrors } from "../../sdk/common-errors";
import { PorticoError } from "../../sdk/portico-error";
import { executionErrors } from "./errors";

/** Validates what a caller sent. The error has a plain message for each field. */
export async function parseInput<Schema extends z.ZodType>(
  schema: Schema,
  value: unknown,
  maxDepth: number,
): Promise<z.output<Schema>> {
  inspect(value, [], maxDepth);
  const result = await schema.safeParseAsync(value, { error: plainMessage });
  if (result.success) return result.data;
  const fields = new Map<string, string>();
  for (const { path, message } of result.error.issues.slice(0, 50)) {
    if (!fields.has(path.join("."))) fields.set(path.join("."), message);
  }
  const summary = [...fields].map(([name, message]) => (name ? `${name}: ${message}` : message)).join(" ");
  fields.delete("");
  throw commonErrors.ValidationFailed(summary, { fields: Object.fromEntries(fields) });
}

/** PostgreSQL can store neither a NUL nor half of a surrogate pair. */
const unstorable = /[\0\p{Surrogate}]/u;

function inspect(value: unknown, path: string[], maxDepth: number): void {
  if (typeof value === "string" && unstorable.test(value)) {
    throw PorticoError.field(path.join("."), "This text holds a NUL or a broken character. Remove it.");
  }
  if (typeof value !== "object" || value === null) return;
  if (path.length >= maxDepth) {
    throw executionErrors.TooDeep({ maxDepth });
  }
  for (const [key, inner] of Object.entries(value)) {
    inspect(key, path, maxDepth);
    inspect(inner, [...path, key], maxDepth);
  }
}

const typeNames: Record<string, string> = {
  int: "a whole number",
  number: "a number",
  string: "text",
  boolean: "true or false",
  array: "a list",
  object: "an object",
};

function plainMessage(issue: z.core.$ZodRawIssue): string | undefined {
  const required = "This is required.";
  if (issue.input === undefined || issue.input === null) return required;
  switch (issue.code) {
    case "invalid_type":
      return `This must be ${typeNames[issue.expected] ?? `a ${issue.expected}`}.`;
    case "too_small":
      if (issue.origin === "string")
        return issue.minimum === 1 ? required : `Use at least ${issue.minimum} characters.`;
      return isNumeric(issue)
        ? `This must be ${issue.inclusive ? "at least" : "more than"} ${count(issue.minimum)}.`
        : undefined;
    case "too_big":
      if (issue.origin === "string") return `Use at most ${count(issue.maximum)} characters.`;
      return isNumeric(issue)
        ? `This must be ${issue.inclusive ? "at most" : "less than"} ${count(issue.maximum)}.`
        : undefined;
    case "invalid_value":
      return `This must be one of: ${issue.values.join(", ")}.`;
    case "invalid_format":
      return {
        email: "This is not an email address.",
        uuid: "This is not a valid id.",
        guid: "This is not a valid id.",
      }[issue.format as string];
    default:
      return undefined;
  }
}

function isNumeric({ origin }: { origin: string }): boolean {
  return origin === "number" || origin === "int";
}

function count(value: number | bigint): string {
  return value.toLocaleString("en");
}
