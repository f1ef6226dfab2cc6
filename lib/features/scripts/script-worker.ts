// The entry of a worker thread. The build makes it a file of its own.
import { getPriority, setPriority } from "node:os";
import { Script } from "node:vm";
import imported from "@jitl/quickjs-singlefile-cjs-release-sync";
import { newQuickJSWASMModuleFromVariant, newVariant, type QuickJSWASMModule } from "quickjs-emscripten-core";
import { type ScriptResult, type ScriptTask, scriptLimits } from "./script-protocol";

const stackBytes = 128 * 1024;
const pagesPerMegabyte = 16;

// Only on Linux does this change the thread alone, and not the process.
if (process.platform === "linux") setPriority(Math.min(19, getPriority() + 10));

// Node wraps this package's default export once more. Left so, the memory limit below would be ignored.
const variant = ("default" in imported ? imported.default : imported) as typeof imported;

let engine: QuickJSWASMModule | undefined;

// QuickJS does not look at the clock inside a long built-in. This stops it from outside, and runs none of the tenant's code itself.
const watchdog = new Script("globalThis.runSources()");

/** Stops at the first that fails, unless it is only compiling. */
export default async function runTask(task: ScriptTask): Promise<ScriptResult[]> {
  const wasmMemory = (): WebAssembly.Memory =>
    new WebAssembly.Memory({ initial: 256, maximum: scriptLimits.megabytes * pagesPerMegabyte });
  engine ??= await newQuickJSWASMModuleFromVariant(newVariant(variant, { wasmMemory: wasmMemory() }));
  const quickJs = engine;
  const results: ScriptResult[] = [];
  const deadline = Date.now() + scriptLimits.ms;
  function runSources(): void {
    let length = 0;
    for (const source of task.sources) {
      const result =
        Date.now() > deadline ? { error: "interrupted" } : execute(quickJs, source, task.scope, deadline);
      const own = "json" in result ? result.json.length : 0;
      length += own;
      const isTooLarge =
        own > scriptLimits.resultLength ||
        length > scriptLimits.resultsLength ||
        ("json" in result && depthOf(result.json) > scriptLimits.depth);
      results.push(isTooLarge ? { error: "too large" } : result);
      if (task.scope !== undefined && (isTooLarge || "error" in result)) return;
    }
  }
  try {
    Object.assign(globalThis, { runSources });
    watchdog.runInThisContext({ timeout: scriptLimits.ms * 1.25 });
  } catch (error) {
    engine = undefined;
    results.push({ error: error instanceof RangeError ? "stack overflow" : "interrupted" });
  }
  if (results.some((result) => "error" in result && /out of memory/.test(result.error))) engine = undefined;
  return results;
}

function execute(
  quickJs: QuickJSWASMModule,
  source: string,
  scope: string | undefined,
  deadline: number,
): ScriptResult {
  const runtime = quickJs.newRuntime({
    maxStackSizeBytes: stackBytes,
    interruptHandler: () => Date.now() > deadline,
  });
  const context = runtime.newContext();
  if (scope !== undefined)
    context.newString(scope).consume((text) => context.setProp(context.global, "scope", text));
  const outcome = context.evalCode(source, "script", { compileOnly: scope === undefined });
  const [error, value] = outcome.error ? [outcome.error] : [undefined, outcome.value];
  const thrown = error && context.dump(error);
  const result = value
    ? { json: scope === undefined ? "" : context.getString(value) }
    : {
        error: String(
          thrown?.message ??
            thrown ??
            (isMemoryFull(quickJs) ? "out of memory" : "The script threw nothing that says why."),
        ).slice(0, 1000),
      };
  for (const part of [error ?? value, context, runtime]) part?.dispose();
  return result;
}

/** With no memory left for an error, QuickJS throws null. */
function isMemoryFull(quickJs: QuickJSWASMModule): boolean {
  return quickJs.getWasmMemory().buffer.byteLength > scriptLimits.megabytes * 0.75 * 2 ** 20;
}

function depthOf(json: string): number {
  let [depth, deepest] = [0, 0];
  for (const [token] of json.matchAll(/"[^"\\]*(?:\\.[^"\\]*)*"|[[\]{}]/g)) {
    if (token[0] !== '"') depth += "[{".includes(token) ? 1 : -1;
    deepest = Math.max(deepest, depth);
  }
  return deepest;
}
