import { chmodSync, existsSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { root } from "./root.js";

export async function buildCommand() {
  const dist = join(root, "dist");
  for (const name of existsSync(dist) ? readdirSync(dist) : [])
    if (name !== "types") rmSync(join(dist, name), { recursive: true });
  const shared = {
    absWorkingDir: root,
    outdir: dist,
    bundle: true,
    format: "esm",
    platform: "node",
    target: "node20",
    packages: "external",
  };
  const entryPoints = {
    cli: "lib/host/cli/main.ts",
    sdk: "lib/sdk/index.ts",
    testing: "lib/testing/index.ts",
    "script-worker": "lib/features/scripts/script-worker.ts",
    "bundle-modules": "lib/toolchain/bundle-modules.ts",
  };
  await build({ ...shared, entryPoints, splitting: true, chunkNames: "chunks/[name]-[hash]" });
  // Node wants the extensions that Next's own bundler does without.
  await build({
    ...shared,
    entryPoints: { ui: "lib/ui/index.ts" },
    alias: { "next/link": "next/link.js", "next/navigation": "next/navigation.js" },
  });
  chmodSync(join(dist, "cli.js"), 0o755);
  const once = join(dist, "bundle-modules.js");
  await (await import(pathToFileURL(once).href)).bundleModules(join(root, "modules"), dist);
  rmSync(once);
}
