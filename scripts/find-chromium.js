import { existsSync } from "node:fs";
import { delimiter, join } from "node:path";

const names = ["chromium", "chromium-browser", "google-chrome", "google-chrome-stable"];

/** PORTICO_CHROMIUM, or the first on PATH. Undefined leaves Playwright to use the one that it downloads. */
export function findChromium() {
  const folders = (process.env.PATH ?? "").split(delimiter);
  return (
    process.env.PORTICO_CHROMIUM ||
    names.flatMap((name) => folders.map((folder) => join(folder, name))).find(existsSync)
  );
}
