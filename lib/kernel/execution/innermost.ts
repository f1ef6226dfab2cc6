import type { z } from "zod";

export type Schema = z.core.$ZodType;
type Definition = z.core.$ZodTypes["_zod"]["def"];

export const definitionOf = (schema: Schema): Definition => (schema as z.core.$ZodTypes)._zod.def;

/** The schema beneath `optional()`, `default()`, `pipe()` and their like. */
export function unwrap(schema: Schema): Schema {
  const definition = definitionOf(schema);
  if (definition.type === "pipe") return unwrap(definition.in);
  return "innerType" in definition ? unwrap(definition.innerType) : schema;
}

export function innermost(schema: Schema): Definition {
  return definitionOf(unwrap(schema));
}
