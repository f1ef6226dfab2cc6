import { z } from "zod";
import { commonErrors } from "../../sdk/common-errors";
import { parseJsonFile } from "../../sdk/parse-json-file";
import type { PorticoError } from "../../sdk/portico-error";

export const scalarTypes = ["text", "longText", "integer", "decimal", "boolean", "date"] as const;

const fieldType = z.union(
  [
    z.enum(scalarTypes.flatMap((type) => [type, `${type}?`])),
    z.array(z.string().min(1).max(60)).min(1).max(100),
  ],
  `must be one of ${scalarTypes.join(", ")} (with "?" if it is optional), or a list of choices`,
);

const name = z
  .string()
  .max(40)
  .refine(
    (text) => /^[a-z]/.test(wordsOf(text)[0] ?? ""),
    "must start with a Latin letter, since code is named after it",
  );

const entitySchema = z.strictObject({
  name,
  plural: name.optional(),
  icon: z.string().optional(),
  fields: z.record(name, fieldType).refine((fields) => Object.keys(fields).length > 0, "must have a field"),
  get children() {
    return z.array(entitySchema).optional();
  },
});

const descriptionSchema = z.strictObject({ entities: z.array(entitySchema).min(1) });

/** One name in each of the forms that code and screens need. */
export interface Name {
  readonly camel: string;
  readonly pascal: string;
  readonly kebab: string;
  readonly snake: string;
  /** As written, in lower case. */
  readonly words: string;
  readonly title: string;
}

export interface Field {
  readonly name: Name;
  readonly type: (typeof scalarTypes)[number] | "choice";
  readonly choices: readonly string[];
  readonly isOptional: boolean;
}

export interface Entity {
  readonly one: Name;
  readonly many: Name;
  readonly icon: string;
  /** The first names a record on screens. */
  readonly fields: readonly Field[];
  readonly parent: Entity | undefined;
  readonly children: Entity[];
}

function spaced(text: string): string {
  return text
    .trim()
    .replace(/(\p{Ll})(\p{Lu})/gu, "$1 $2")
    .replace(/[\s_]+/g, " ")
    .toLowerCase();
}

function wordsOf(text: string): string[] {
  return spaced(text)
    .normalize("NFKD")
    .replace(/\p{M}/gu, "")
    .replaceAll("ß", "ss")
    .split(/[^a-z0-9]+/)
    .filter(Boolean);
}

const capitalised = (word: string): string => word.charAt(0).toUpperCase() + word.slice(1);

export function nameOf(text: string): Name {
  const parts = wordsOf(text);
  const pascal = parts.map(capitalised).join("");
  // Strip special characters: `words` is inserted into generated strings and JSX without escaping.
  const words = spaced(text).replace(/[^\p{L}\p{M}\p{N} '%/().,-]/gu, "");
  return {
    camel: pascal.charAt(0).toLowerCase() + pascal.slice(1),
    pascal,
    kebab: parts.join("-"),
    snake: parts.join("_"),
    words,
    title: capitalised(words),
  };
}

function pluralOf(word: string): string {
  return /[^aeiou]y$/i.test(word)
    ? `${word.slice(0, -1)}ies`
    : /(s|x|z|ch|sh)$/i.test(word)
      ? `${word}es`
      : `${word}s`;
}

/** Every entity, each before its children. */
export function readEntities(fileName: string, bytes: Uint8Array): Entity[] {
  const all: Entity[] = [];
  const refuse = (problem: string): PorticoError => commonErrors.InvalidFile(`${fileName}: ${problem}`);
  function add(given: z.output<typeof entitySchema>, parent: Entity | undefined): void {
    const fields = Object.entries(given.fields).map(([text, type]): Field => {
      if (typeof type !== "string")
        return { name: nameOf(text), type: "choice", choices: type, isOptional: false };
      return {
        name: nameOf(text),
        type: type.replace("?", "") as Field["type"],
        choices: [],
        isOptional: type.endsWith("?"),
      };
    });
    const taken = ["id", "version", "tenantId", "createdAt", `${parent?.one.camel}Id`];
    for (const { name: field } of fields) {
      if (taken.includes(field.camel))
        throw refuse(`"${given.name}" already has the field "${field.camel}". Choose another name.`);
      taken.push(field.camel);
    }
    const entity: Entity = {
      one: nameOf(given.name),
      many: nameOf(given.plural ?? pluralOf(given.name)),
      icon: given.icon ?? "table",
      fields,
      parent,
      children: [],
    };
    if (all.some(({ one, many }) => one.camel === entity.one.camel || many.camel === entity.many.camel))
      throw refuse(`There are two entities "${given.name}". Rename one.`);
    all.push(entity);
    parent?.children.push(entity);
    for (const child of given.children ?? []) add(child, entity);
  }
  for (const entity of parseJsonFile(fileName, bytes, descriptionSchema).entities) add(entity, undefined);
  return all;
}
