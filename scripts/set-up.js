// Runs before anything is installed, so it uses Node's built-ins alone.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { root } from "./root.js";

Object.assign(process.env, { NEXT_TELEMETRY_DISABLED: "1", SCARF_ANALYTICS: "false" });

/** Its output goes to standard error, which keeps a command's own result clean. */
export function run(command, args, options = {}) {
  const shell = process.platform === "win32" && command === "npm";
  const { status, error } = spawnSync(command, args, {
    cwd: root,
    stdio: ["ignore", 2, 2],
    shell,
    ...options,
  });
  if (error) throw error;
  if (status !== 0) process.exit(status ?? 1);
}

function hashOf(paths) {
  const hash = createHash("sha256");
  const add = (path) => {
    const full = join(root, path);
    if (/(^|\/)(node_modules|dist)$|\.(test\.tsx?|tgz)$/.test(path) || !existsSync(full)) return;
    if (statSync(full).isDirectory()) for (const name of readdirSync(full).sort()) add(`${path}/${name}`);
    else hash.update(path).update(readFileSync(full));
  };
  for (const path of paths) add(path);
  return hash.digest("hex");
}

/** Does `work` unless `stamp` shows that it was last done for these same inputs. */
async function whenStale(stamp, inputs, message, work) {
  const file = join(root, stamp);
  const hash = hashOf(inputs);
  if (existsSync(file) && readFileSync(file, "utf8") === hash) return;
  console.error(message);
  await work();
  mkdirSync(dirname(file), { recursive: true });
  writeFileSync(file, hash);
}

export function install() {
  const lockFile = join(root, "package-lock.json");
  const installed = join(root, "node_modules", ".package-lock.json");
  return whenStale("node_modules/.portico-stamp", ["package-lock.json"], "Checking dependencies…", () => {
    const isFresh = existsSync(installed) && statSync(installed).mtimeMs >= statSync(lockFile).mtimeMs;
    if (!isFresh) run("npm", ["ci", "--include=dev", "--ignore-scripts=false", "--no-audit", "--no-fund"]);
  });
}

const shared = ["lib", "scripts", "package.json", "package-lock.json"];

/** The command and the bundled modules. */
export async function buildCommand() {
  await install();
  await whenStale(
    "dist/.stamp",
    [...shared, "modules"],
    "Building the command and the bundled modules…",
    async () => {
      await (await import("./build-command.js")).buildCommand();
    },
  );
}

/** What modules' editors read. */
export async function buildTypes() {
  await buildCommand();
  await whenStale("dist/types/.stamp", shared, "Writing type declarations…", async () => {
    (await import("./build-types.js")).buildTypes();
  });
}

export async function buildAll() {
  await buildTypes();
  const inputs = [
    ...shared,
    "app",
    "instrumentation.ts",
    "next.config.mjs",
    "postcss.config.mjs",
    "tsconfig.json",
  ];
  await whenStale(".next/.portico-stamp", inputs, "Building the portal…", () => {
    const env = { ...process.env, NODE_ENV: "production" };
    run(process.execPath, [join(root, "node_modules/next/dist/bin/next"), "build"], { env });
  });
}
