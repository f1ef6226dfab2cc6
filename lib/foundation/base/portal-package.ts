import { existsSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { fileURLToPath } from "node:url";

// This file runs from lib/foundation/base in tests and from dist when built.
function findRoot(folder: string): string {
  return existsSync(join(folder, "package.json")) ? folder : findRoot(dirname(folder));
}

/** The folder of the portal's own package.json. */
export const portalRoot: string = findRoot(dirname(fileURLToPath(import.meta.url)));

export const portalVersion: string = JSON.parse(
  readFileSync(join(portalRoot, "package.json"), "utf8"),
).version;
