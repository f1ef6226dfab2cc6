import { resolve } from "node:path";

/** A path as the user meant it. `npm run portico` changes to the checkout, and says where it was typed. */
export function typedPath(path: string): string {
  const { npm_lifecycle_event: script, INIT_CWD: typedIn } = process.env;
  return resolve(script === "portico" && typedIn ? typedIn : "", path);
}
