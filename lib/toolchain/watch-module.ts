import { type FSWatcher, readdirSync, watch } from "node:fs";
import { join } from "node:path";

const inputs = /^(src|migrations|manifest\.json|readme\.md)$/i;

/** Node's own recursive watch follows files on Linux, and loses one that an editor replaces. This follows folders. */
export function watchModule(folder: string, onChange: () => void): void {
  let watchers: FSWatcher[] = [];
  function watchBelow(path: string): void {
    try {
      watchers.push(watch(path, changed).on("error", changed));
      for (const entry of readdirSync(path, { withFileTypes: true }))
        if (entry.isDirectory()) watchBelow(join(path, entry.name));
    } catch {
      // It is not there, or has just gone.
    }
  }
  function follow(): void {
    const earlier = watchers;
    watchers = [];
    for (const name of ["src", "migrations"]) watchBelow(join(folder, name));
    for (const watcher of earlier) watcher.close();
  }
  function changed(): void {
    follow();
    onChange();
  }
  watch(folder, (_, name) => inputs.test(name ?? "") && changed());
  follow();
}
