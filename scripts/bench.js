import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { root } from "./root.js";
import { buildAll } from "./set-up.js";

await buildAll();
const { build } = await import("esbuild");
const outfile = join(root, "test-results", "bench.mjs");
await build({
  absWorkingDir: root,
  entryPoints: ["bench/main.ts"],
  outfile,
  bundle: true,
  format: "esm",
  platform: "node",
  packages: "external",
});
await import(pathToFileURL(outfile).href);
