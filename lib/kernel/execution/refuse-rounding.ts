import { z } from "zod";
import { isRounded, isSpelledOutDouble } from "../../foundation/base/is-rounded";
import { PorticoError } from "../../sdk/portico-error";
import { innermost, type Schema, unwrap } from "./innermost";

export const numberPattern = /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i;

const maxDepth = 500;

/** Throws if a field that takes a number would silently lose digits. `written` has each number as its text. */
export function refuseRounding(schema: Schema, written: unknown, path: readonly string[] = []): void {
  const definition = innermost(schema);
  if (definition.type === "union") {
    const keepsText = definition.options.some((option) => innermost(option).type === "string");
    if (typeof written === "object" || !keepsText)
      for (const option of definition.options) refuseRounding(option, written, path);
  } else if (definition.type === "number" && typeof written === "string") {
    const text = written.trim();
    if (!numberPattern.test(text) || !isRounded(text)) return;
    const isDecimal = z.globalRegistry.get(unwrap(schema))?.format === "decimal";
    if (!isDecimal && isSpelledOutDouble(text)) return;
    throw PorticoError.field(path.join("."), "This number has more digits than can be kept. Round it to 15.");
  } else if (typeof written === "object" && written !== null && path.length < maxDepth) {
    for (const [key, inner] of Object.entries(written)) {
      const field = fieldOf(schema, key);
      if (field) refuseRounding(field, inner, [...path, key]);
    }
  }
}

/** `json` has been parsed once, so it is well formed. */
export function refuseRoundingInJson(schema: Schema, json: string): void {
  // A double keeps any 15 digits within its range.
  if (!/[\d.]{16}|\de[+-]?\d{3}/i.test(json)) return;
  const quoted = json.replace(/"[^"\\]*(?:\\.[^"\\]*)*"|-?\d[\d.e+-]*/gi, (token) =>
    token[0] === '"' ? token : `"${token}"`,
  );
  refuseRounding(schema, JSON.parse(quoted));
}

function fieldOf(schema: Schema, key: string): Schema | undefined {
  const definition = innermost(schema);
  if (definition.type === "object")
    return Object.hasOwn(definition.shape, key) ? definition.shape[key] : undefined;
  if (definition.type === "tuple") return definition.items[Number(key)];
  if (definition.type === "record") return definition.valueType;
  return definition.type === "array" ? definition.element : undefined;
}
