import { chmodSync, readdirSync, rmSync } from "node:fs";
import { join } from "node:path";
import { build } from "esbuild";
import { root, run } from "./set-up.js";

export async function buildCommand() {
  const dist = join(root, "dist");
  rmSync(dist, { recursive: true, force: true });
  await build({
    absWorkingDir: root,
    entryPoints: { cli: "lib/cli/main.ts" },
    outdir: dist,
    bundle: true,
    splitting: true,
    format: "esm",
    platform: "node",
    target: "node20",
    packages: "external",
    chunkNames: "chunks/[name]-[hash]",
  });
  chmodSync(join(dist, "cli.js"), 0o755);
  for (const name of readdirSync(join(root, "modules"))) {
    const args = ["module", "pack", join(root, "modules", name), "--out", join(dist, "modules")];
    run(process.execPath, [join(dist, "cli.js"), ...args], { stdio: ["ignore", "ignore", 2] });
  }
}
