import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { buildAll, root } from "./set-up.js";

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
