import { createRequire, isBuiltin } from "node:module";
import { dirname } from "node:path";
import { compileFunction, Script } from "node:vm";

/** What the portal hands a bundle in place of a package, by import name. */
export type Externals = Readonly<Record<string, unknown>>;

const requireBuiltin = createRequire(import.meta.url);
const slotName = "portico.interruptible";
const callSlot = new Script(`globalThis[Symbol.for("${slotName}")]()`);

/** Calls `work`, and breaks it off if it keeps the thread for longer than `ms`. */
export function callInterruptibly<T>(work: () => T, ms: number): T {
  Reflect.set(globalThis, Symbol.for(slotName), work);
  try {
    return callSlot.runInThisContext({ timeout: Math.ceil(ms) });
  } finally {
    Reflect.deleteProperty(globalThis, Symbol.for(slotName));
  }
}

/** Runs a CommonJS bundle in a scope of its own. Unlike an import, it is freed once nothing refers to it. */
export function evaluateBundle(
  code: string,
  filename: string,
  externals: Externals,
): Record<string, unknown> {
  const module = { exports: {} };
  const require = (name: string): unknown => {
    if (Object.hasOwn(externals, name)) return externals[name];
    if (isBuiltin(name)) return requireBuiltin(name);
    throw new Error(
      `It imports "${name}", which the portal does not supply. Build it with "portico module build".`,
    );
  };
  const body = compileFunction(code, ["module", "exports", "require", "__filename", "__dirname"], {
    filename,
  });
  body(module, module.exports, require, filename, dirname(filename));
  return module.exports;
}
