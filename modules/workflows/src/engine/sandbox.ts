import { Script } from "node:vm";
import variant from "@jitl/quickjs-singlefile-cjs-release-sync";
import { PorticoError } from "portico-portal/sdk";
import { newQuickJSWASMModuleFromVariant, newVariant, type QuickJSWASMModule } from "quickjs-emscripten-core";

const limits = { ms: 250, pages: 512, stackBytes: 128 * 1024, resultBytes: 256 * 1024 };

let engine: Promise<QuickJSWASMModule> | undefined;

/** Its memory is 32 MB at most, and nothing of the portal's is in it. */
function startEngine(): Promise<QuickJSWASMModule> {
  return newQuickJSWASMModuleFromVariant(
    newVariant(variant, { wasmMemory: new WebAssembly.Memory({ initial: 256, maximum: limits.pages }) }),
  );
}

// QuickJS does not look at the clock inside a long built-in. This stops it from outside, and runs none of the tenant's code itself.
const watchdog = new Script("globalThis[Symbol.for('workflows.sandbox')]()");

function refuse(message: string): PorticoError {
  return new PorticoError("invalid", "ScriptFailed", message);
}

type Result = { json: string } | { error: string };

function execute(quickJs: QuickJSWASMModule, source: string, compileOnly: boolean): Result {
  const deadline = Date.now() + limits.ms;
  const runtime = quickJs.newRuntime({
    maxStackSizeBytes: limits.stackBytes,
    interruptHandler: () => Date.now() > deadline,
  });
  const context = runtime.newContext();
  const outcome = context.evalCode(source, "script", { compileOnly });
  const [error, value] = outcome.error ? [outcome.error] : [undefined, outcome.value];
  const thrown = error && context.dump(error);
  const result = value
    ? { json: compileOnly ? "[]" : context.getString(value) }
    : { error: String(thrown?.message ?? thrown ?? "out of memory") };
  for (const part of [error ?? value, context, runtime]) part?.dispose();
  return result;
}

async function guarded(source: string, compileOnly: boolean): Promise<string> {
  engine ??= startEngine();
  const used = engine;
  const quickJs = await used;
  // Another script may have spoilt it while this one waited.
  if (engine !== used) return guarded(source, compileOnly);
  let result: Result;
  Reflect.set(globalThis, Symbol.for("workflows.sandbox"), () => execute(quickJs, source, compileOnly));
  try {
    result = watchdog.runInThisContext({ timeout: limits.ms * 4 });
  } catch (error) {
    engine = undefined;
    result = { error: error instanceof RangeError ? "stack overflow" : "interrupted" };
  } finally {
    Reflect.deleteProperty(globalThis, Symbol.for("workflows.sandbox"));
  }
  if ("json" in result) return result.json;
  if (/out of memory/.test(result.error)) engine = undefined;
  const known = new Map([
    ["interrupted", `The script ran for longer than the limit of ${limits.ms} ms.`],
    ["out of memory", "The script needed more than the limit of 32 MB of memory."],
  ]);
  throw refuse(known.get(result.error) ?? result.error.replaceAll("\0", "").slice(0, 1000));
}

const asFunction = (body: string): string => `(function (input, steps) { "use strict"; ${body}\n})`;

export const asBody = (expression: string): string => `return (${expression.trim().replace(/;$/, "")}\n);`;

/** Runs a function's body on copies of `input` and `steps`, and returns a copy of what it returns. */
export async function runScript(body: string, scope: { input: unknown; steps: unknown }): Promise<unknown> {
  const args = JSON.stringify(JSON.stringify([scope.input, scope.steps]));
  const json = await guarded(`JSON.stringify({ value: ${asFunction(body)}(...JSON.parse(${args})) })`, false);
  if (json.length > limits.resultBytes) throw refuse("The result is larger than the limit of 256 kB.");
  try {
    return JSON.parse(json).value;
  } catch {
    throw refuse("The result is not JSON.");
  }
}

/** Why a function's body does not compile, if it does not. None of it runs. */
export function syntaxProblem(body: string): Promise<string | undefined> {
  return guarded(asFunction(body), true).then(
    () => undefined,
    (error: Error) => `This is not valid JavaScript: ${error.message}.`,
  );
}
