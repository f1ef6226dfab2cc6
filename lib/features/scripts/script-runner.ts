import type { ScriptRunner } from "../../sdk/scripts";
import { scriptErrors } from "./errors";
import { type ScriptResult, type ScriptTask, scriptLimits } from "./script-protocol";

const explanations = new Map([
  ["interrupted", `The scripts together ran for longer than the limit of ${scriptLimits.ms} ms.`],
  ["out of memory", `The script needed more than the limit of ${scriptLimits.megabytes} MB of memory.`],
  [
    "too large",
    "The result is larger than the limit of 256 kB, of 1 MB for all scripts together, or of 200 levels.",
  ],
]);

const explain = (error: string): string => explanations.get(error) ?? error.replaceAll("\0", "");

const asFunction = (names: readonly string[], body: string): string =>
  `(function (${names}) { "use strict"; ${body}\n})`;

export function createScriptRunner(submit: (task: ScriptTask) => Promise<ScriptResult[]>): ScriptRunner {
  return {
    async run(bodies, scope) {
      if (bodies.length === 0) return [];
      const names = Object.keys(scope);
      const odd = names.find((name) => !/^[a-z_$][\w$]*$/i.test(name));
      if (odd !== undefined) throw new Error(`"${odd}" cannot be the name of a script's variable.`);
      const sources = bodies.map(
        (body) => `JSON.stringify({ value: ${asFunction(names, body)}(...JSON.parse(scope)) })`,
      );
      return (await submit({ sources, scope: JSON.stringify(Object.values(scope)) })).map(valueIn);
    },
    async check(bodies) {
      if (bodies.length === 0) return [];
      const results = await submit({ sources: bodies.map((body) => asFunction([], body)) });
      return bodies.map((_, index) => {
        const result = results[index] ?? { error: "interrupted" };
        return "error" in result ? explain(result.error) : undefined;
      });
    },
  };
}

function valueIn(result: ScriptResult): unknown {
  if ("error" in result) throw scriptErrors.ScriptFailed(explain(result.error));
  try {
    return JSON.parse(result.json).value;
  } catch {
    throw scriptErrors.ScriptFailed("The result is not JSON.");
  }
}
