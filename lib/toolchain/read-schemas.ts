import { basename, join } from "node:path";
import { evaluateBundle } from "../kernel/loader/evaluate-bundle";
import { bundle } from "./bundle";
import { plainExternals } from "./plain-externals";
import { listSources, relativeName } from "./source-files";

/** All that the files named schema.ts export: tables, and whatever else Drizzle makes migrations for. */
export async function readSchemas(
  folder: string,
  id: string,
  except: readonly string[] = [],
): Promise<unknown[]> {
  const files = (await listSources(folder))
    .filter((path) => basename(path) === "schema.ts")
    .map((path) => relativeName(folder, path))
    .filter((name) => !except.includes(name));
  if (files.length === 0) return [];
  const entry = files.map((name, index) => `export * as file${index} from ${JSON.stringify(`./${name}`)};`);
  const { code } = await bundle(folder, "server", entry.join("\n"));
  const exported = evaluateBundle(code, join(folder, "src", "schema.ts"), plainExternals(id, undefined));
  return [...new Set(Object.values(exported).flatMap((file) => Object.values(file as object)))];
}
