import { z } from "zod";
import { sentenceOf } from "./sentence-of";

/** One field of a schema, as much as a form needs to know of it. */
export interface FieldDescription {
  readonly name: string;
  readonly label: string;
  readonly hint?: string;
  readonly type: "text" | "long-text" | "number" | "boolean" | "choice";
  readonly choices?: readonly string[];
  readonly default?: unknown;
  readonly isRequired: boolean;
}

/** Describes a flat schema for `SchemaField`. It reads `.meta({ title, description, multiline })`. */
export function describeFields(schema: z.ZodObject): FieldDescription[] {
  const { properties = {}, required = [] } = z.toJSONSchema(schema, { io: "input", unrepresentable: "any" });
  return Object.entries(properties).map(([name, given]) => {
    const field = typeof given === "object" ? given : {};
    const { type, enum: choices } = field.anyOf?.[0] ?? field;

    const plainType =
      type === "boolean"
        ? "boolean"
        : type === "number" || type === "integer"
          ? "number"
          : field.multiline
            ? "long-text"
            : "text";
    return {
      name,
      label: field.title ?? sentenceOf(name),
      hint: field.description,
      type: choices ? "choice" : plainType,
      choices: choices?.map(String),
      default: field.default,
      isRequired: required.includes(name),
    };
  });
}
