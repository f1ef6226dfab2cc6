import { existsSync } from "node:fs";
import { join } from "node:path";
import { type BuildFailure, build, formatMessages } from "esbuild";
import { type BundleSide, boundaryPlugin, realSuffix } from "./boundary-plugin";
import { toolchainErrors } from "./errors";
import { directiveOf, exportsOf, listSources, readSource, relativeName } from "./source-files";

export interface Bundle {
  readonly code: string;
  readonly map: string | undefined;
  /** From imported style sheets. */
  readonly css: string;
}

const quote = JSON.stringify;

/** A module's two CommonJS bundles. There is no client bundle without a "use client" file. */
export async function bundleModule(folder: string): Promise<{ server: Bundle; client: Bundle | undefined }> {
  const entry = ["index.ts", "index.tsx"].find((name) => existsSync(join(folder, "src", name)));
  if (!entry)
    throw toolchainErrors.BuildFailed("The module has no src/index.ts. That file exports its components.");
  const actions = new Map<string, string[]>();
  for (const path of await listSources(folder)) {
    const source = await readSource(path);
    if (directiveOf(source) === "server")
      actions.set(path, await exportsOf(path, source).catch(explainFailure));
  }
  const islands = new Map<string, string[]>();
  const serverEntry = `export * as entry from "./src/${entry}";\n${exportTable("actions", folder, actions, realSuffix)}`;
  const server = await bundle(folder, "server", serverEntry, islands);
  return {
    server,
    client:
      islands.size > 0
        ? await bundle(folder, "client", exportTable("islands", folder, islands, ""))
        : undefined,
  };
}

/** Source that exports each file's exports in one object, by `file#name`. */
function exportTable(
  table: string,
  folder: string,
  files: ReadonlyMap<string, string[]>,
  suffix: string,
): string {
  const sorted = [...files].map(([path, names]) => [relativeName(folder, path), names] as const).sort();
  const imports = sorted.map(
    ([file], index) => `import * as file${index} from ${quote(`./${file}${suffix}`)};`,
  );
  const entries = sorted.flatMap(([file, names], index) =>
    names.map((name) => `${quote(`${file}#${name}`)}: file${index}.${name}`),
  );
  return `${imports.join("\n")}\nexport const ${table} = { ${entries.join(", ")} };`;
}

export async function bundle(
  folder: string,
  side: BundleSide,
  entry: string,
  islands = new Map<string, string[]>(),
): Promise<Bundle> {
  const isServer = side === "server";
  const { outputFiles } = await build({
    stdin: { contents: entry, resolveDir: folder, sourcefile: `${side}-entry.js` },
    absWorkingDir: folder,
    outfile: `${side}.js`,
    bundle: true,
    write: false,
    format: "cjs",
    platform: isServer ? "node" : "browser",
    target: isServer ? "node20" : "es2022",
    conditions: isServer ? ["react-server", "module"] : ["module"],
    jsx: "automatic",
    // The author's tsconfig.json is for the editor. Its "jsx" must not change what is built.
    tsconfigRaw: { compilerOptions: { jsx: "react-jsx" } },
    minify: !isServer,
    sourcemap: isServer && "external",
    sourcesContent: false,
    define: { "process.env.NODE_ENV": '"production"' },
    loader: { ".svg": "dataurl", ".png": "dataurl", ".jpg": "dataurl", ".wasm": "binary" },
    logLevel: "silent",
    plugins: [boundaryPlugin(folder, side, islands)],
  }).catch(explainFailure);
  const output = (extension: string): string | undefined =>
    outputFiles.find(({ path }) => path.endsWith(`${side}${extension}`))?.text;
  return { code: output(".js") ?? "", map: output(".js.map"), css: output(".css") ?? "" };
}

async function explainFailure(failure: BuildFailure): Promise<never> {
  if (!failure.errors) throw failure;
  const errors = failure.errors.map((error) => {
    const missing = /^Could not resolve "([^.].*)"/.exec(error.text)?.[1];
    const text = missing
      ? `The portal does not supply "${missing}", and it is not installed. Add it with npm install, and it will be bundled.`
      : error.text;
    return { ...error, text, pluginName: "", notes: missing ? [] : error.notes };
  });
  throw toolchainErrors.BuildFailed(
    `The module does not build.\n\n${(await formatMessages(errors, { kind: "error" })).join("").trimEnd()}`,
  );
}
