import type { z } from "zod";
import { groupBy } from "../../foundation/base/group-by";
import { definitionOf, innermost, type Schema } from "./innermost";
import { numberPattern, refuseRounding } from "./refuse-rounding";

/**
 * Forms, paths and query strings hold only text. This turns each field into the type that the schema
 * expects, so one schema serves them and JSON. Text that does not fit is left for the schema to refuse.
 */
export function coerceFields(
  schema: Schema,
  entries: Iterable<readonly [string, unknown]>,
  source: "form" | "url",
): Record<string, unknown> {
  const definition = innermost(schema);
  const shape = definition.type === "object" ? definition.shape : {};
  const given = groupBy(entries, ([name]) => name);
  const fields: [string, unknown][] = [];
  for (const [name, field] of Object.entries(shape)) {
    const values = given.get(name)?.map(([, value]) => value);
    if (values) refuseRounding(field, innermost(field).type === "array" ? values : values.at(-1), [name]);
    const nested = innermost(field).type === "record" ? recordAt(name, given) : undefined;
    const value = nested
      ? nested
      : values
        ? coerceField(field, values)
        : source === "form"
          ? leftOut(field)
          : undefined;
    if (value !== undefined) fields.push([name, value]);
  }
  return Object.fromEntries(fields);
}

/** A record's entries are fields named `record.key`. */
function recordAt(
  name: string,
  given: ReadonlyMap<string, (readonly [string, unknown])[]>,
): Record<string, unknown> | undefined {
  const entries = [...given].filter(([each]) => each.startsWith(`${name}.`));
  return entries.length > 0
    ? Object.fromEntries(entries.map(([each, values]) => [each.slice(name.length + 1), values.at(-1)?.[1]]))
    : undefined;
}

/** A browser sends nothing for a checkbox, or a list of them, that is not ticked. */
function leftOut(field: Schema): unknown {
  const { type } = definitionOf(field);
  return type === "boolean" ? false : type === "array" ? [] : undefined;
}

function coerceField(field: Schema, values: unknown[]): unknown {
  const definition = innermost(field);
  if (definition.type === "array")
    return values.filter((value) => value !== "").map((value) => coerce(definition.element, value));
  const value = values.at(-1);
  const isBlank =
    value instanceof File ? value.size === 0 && !value.name : typeof value === "string" && !value.trim();
  if (!isBlank) return coerce(field, value);
  const accepts = (blank: unknown): boolean => (field as z.ZodType).safeParse(blank).success;
  if (definition.type === "string" && accepts(value)) return value;
  return accepts(null) ? null : undefined;
}

function coerce(field: Schema, value: unknown): unknown {
  if (typeof value !== "string") return value;
  const text = value.trim();
  switch (innermost(field).type) {
    case "number":
      return numberPattern.test(text) ? Number(text) : value;
    case "boolean":
      return /^(true|on|1)$/i.test(text) ? true : /^(false|off|0)$/i.test(text) ? false : value;
    case "date":
      return new Date(text);
    case "string":
      // Browsers send each line break of a text area as CRLF.
      return value.replaceAll("\r\n", "\n");
    default:
      return value;
  }
}
