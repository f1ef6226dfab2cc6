import { describeFields, PorticoError, type ScriptRunner } from "portico-portal/sdk";
import type { z } from "zod";
import { StepSecrets } from "./step-secrets";

type Settings = Readonly<Record<string, string>>;
type Values = Record<string, unknown>;

const asBody = (expression: string): string => `return (${expression.trim().replace(/;$/, "")}\n);`;

/** Text and expressions by turns, beginning and ending with text. */
function splitTemplate(text: string): string[] {
  // Past the last "}}" each "{{" would be searched to the end in vain, which takes quadratic time.
  const end = text.includes("}}") ? text.lastIndexOf("}}") + 2 : 0;
  const parts = text.slice(0, end).split(/\{\{([\s\S]*?)\}\}(?!\})/);
  return [...parts.slice(0, -1), parts.at(-1) + text.slice(end)];
}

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
    : splitTemplate(text)
        .filter((_, index) => index % 2 === 1)
        .map(asBody);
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

function givenFields(schema: z.ZodObject, settings: Settings) {
  return describeFields(schema).flatMap(({ name, type }) => {
    const text = settings[name]?.trim();
    return text ? [{ name, type, text, bodies: codeIn(schema, name, text) }] : [];
  });
}

/** What can be seen to be wrong before a run, by field. */
export async function checkSettings(
  runner: ScriptRunner,
  schema: z.ZodObject,
  settings: Settings,
): Promise<Map<string, string>> {
  const given = givenFields(schema, settings);
  const problems = problemsOf(
    schema,
    Object.fromEntries(given.map(({ name, type, text }) => [name, typed(type, text)])),
  );
  const found = await runner.check(given.flatMap(({ bodies }) => bodies));
  for (const { name, bodies } of given.filter((each) => each.bodies.length > 0)) {
    const problem = found.splice(0, bodies.length).find(Boolean);
    if (problem) problems.set(name, `This is not valid JavaScript: ${problem}.`);
    else problems.delete(name);
  }
  return problems;
}

/** Data is never read as code, or as more of a template. */
function fill(
  schema: z.ZodObject,
  { name, type, text }: { name: string; type: string; text: string },
  results: unknown[],
): unknown {
  const form = formOf(schema, name);
  if (form === "expression" || form === "script") return results[0] ?? null;
  const parts = splitTemplate(text);
  if (parts.length === 3 && !parts[0] && !parts[2]) return typed(type, results[0] ?? undefined);
  const asText = (value: unknown): string =>
    typeof value === "string" ? value : JSON.stringify(value ?? undefined) || "";
  const encode = form === "url" ? encodeURIComponent : String;
  return typed(
    type,
    parts.map((part, index) => (index % 2 === 0 ? part : encode(asText(results[index >> 1])))).join(""),
  );
}

/** Works out a step's settings for one run, within one budget. `shown` has no secret's value. */
export async function resolveSettings(
  runner: ScriptRunner,
  schema: z.ZodObject,
  settings: Settings,
  scope: { input: unknown; steps: unknown },
  secrets = StepSecrets.none,
): Promise<{ input: Values; shown: Values }> {
  const given = givenFields(schema, settings);
  const all = await runner.run(
    given.flatMap(({ bodies }) => bodies),
    { ...scope, ...secrets.scope },
  );
  const [values, masked]: [Values, Values] = [{}, {}];
  for (const field of given) {
    const results = all.splice(0, field.bodies.length);
    values[field.name] = fill(schema, field, secrets.reveal(results));
    if (secrets !== StepSecrets.none) masked[field.name] = fill(schema, field, secrets.mask(results));
  }
  const labels = new Map(describeFields(schema).map(({ name, label }) => [name, label]));
  const problems = [...problemsOf(schema, values)].map(
    ([name, message]) => `${labels.get(name) ?? name}: ${message}`,
  );
  if (problems.length > 0) throw new PorticoError("invalid", "InvalidStepInput", problems.join(" "));
  const input = schema.parse(values);
  return { input, shown: { ...input, ...masked } };
}
