import { describeFields, PorticoError } from "portico-portal/sdk";
import type { z } from "zod";
import { asBody, runScript, syntaxProblem } from "./sandbox";

type Settings = Readonly<Record<string, string>>;
type Scope = Parameters<typeof runScript>[1];

const placeholder = /\{\{([\s\S]*?)\}\}(?!\})/g;

/** A field's `meta` can say that all of it is code, or that it is a web address. */
function formOf(schema: z.ZodObject, name: string): "expression" | "script" | "url" | undefined {
  return schema.shape[name]?.meta()?.form;
}

/** The function bodies in a field's text. */
function codeIn(schema: z.ZodObject, name: string, text: string): string[] {
  const form = formOf(schema, name);
  if (form === "script") return [text];
  return form === "expression"
    ? [asBody(text)]
    : [...text.matchAll(placeholder)].map(([, expression = ""]) => asBody(expression));
}

function typed(type: string, value: unknown): unknown {
  if (typeof value !== "string")
    return type.endsWith("text") && typeof value === "number" ? String(value) : value;
  if (type === "number") return value.trim() && !Number.isNaN(Number(value)) ? Number(value) : value;
  return type === "boolean" && /^(true|false)$/.test(value) ? value === "true" : value;
}

function problemsOf(schema: z.ZodObject, values: object): Map<string, string> {
  const issues =
    schema.safeParse(values, {
      error: ({ input }) => (input === undefined ? "This is required." : undefined),
    }).error?.issues ?? [];
  return new Map(issues.map(({ path, message }) => [String(path[0] ?? ""), message]));
}

/** What can be seen to be wrong before a run, by field. */
export async function checkSettings(schema: z.ZodObject, settings: Settings): Promise<Map<string, string>> {
  const given = describeFields(schema).flatMap(({ name, type }) =>
    settings[name]?.trim() ? [{ name, type, text: settings[name] }] : [],
  );
  const problems = problemsOf(
    schema,
    Object.fromEntries(given.map(({ name, type, text }) => [name, typed(type, text)])),
  );
  for (const { name, text } of given) {
    for (const [index, body] of codeIn(schema, name, text).entries()) {
      if (index === 0) problems.delete(name);
      const problem = await syntaxProblem(body);
      if (problem) problems.set(name, problem);
    }
  }
  return problems;
}

/** Works out a step's settings for one run. Data is never read as code, or as more of a template. */
export async function resolveSettings(
  schema: z.ZodObject,
  settings: Settings,
  scope: Scope,
): Promise<Record<string, unknown>> {
  const values: Record<string, unknown> = {};
  const fields = describeFields(schema);
  for (const { name, type } of fields) {
    const text = settings[name]?.trim();
    if (!text) continue;
    const results: unknown[] = [];
    for (const body of codeIn(schema, name, text)) results.push(await runScript(body, scope));
    const form = formOf(schema, name);
    const isWhole = results.length === 1 && text.replace(placeholder, "") === "";
    const asText = (value: unknown): string =>
      typeof value === "string" ? value : JSON.stringify(value ?? undefined) || "";
    const fill = (): string => (form === "url" ? encodeURIComponent : String)(asText(results.shift()));
    values[name] =
      form === "expression" || form === "script"
        ? (results[0] ?? null)
        : typed(type, isWhole ? (results[0] ?? undefined) : text.replace(placeholder, fill));
  }
  const problems = [...problemsOf(schema, values)].map(
    ([name, message]) => `${fields.find((each) => each.name === name)?.label ?? name}: ${message}`,
  );
  if (problems.length > 0) throw new PorticoError("invalid", "InvalidStepInput", problems.join(" "));
  return schema.parse(values);
}
