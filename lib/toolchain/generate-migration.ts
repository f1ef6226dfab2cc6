import { existsSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import { createRequire } from "node:module";
import { basename, join } from "node:path";
import { decodeText } from "../base/decode-text";
import { readIfPresent } from "../base/files";
import { readMigrations } from "../data/migrations/migration";
import { evaluateBundle } from "../modules/loading/evaluate-bundle";
import { packageFiles } from "../modules/packages/read-package";
import { readManifest } from "./build-module";
import { bundle, refuseBuild } from "./bundle";
import { plainExternals } from "./plain-externals";
import { listSources, relativeName } from "./source-files";

/** Writes the SQL that takes the last migration's tables to those of each schema.ts in src. Undefined if they are the same. */
export async function generateMigration(folder: string, name: string): Promise<string | undefined> {
  const { id } = await readManifest(folder);
  if (!existsSync(join(folder, "src", "schema.ts")))
    throw refuseBuild("The module has no src/schema.ts. That file exports its tables.");
  const files = (await listSources(folder)).filter((path) => basename(path) === "schema.ts");
  const entry = files.map(
    (path, index) => `export * as file${index} from ${JSON.stringify(`./${relativeName(folder, path)}`)};`,
  );
  const { code } = await bundle(folder, "server", entry.join("\n"));
  const exported = evaluateBundle(code, join(folder, "src", "schema.ts"), plainExternals(id, undefined));
  const tables = {
    ...[...new Set(Object.values(exported).flatMap((file) => Object.values(file as object)))],
  };

  // Its ES module build cannot load the Node built-ins that it needs.
  const kit: typeof import("drizzle-kit/api") = createRequire(import.meta.url)("drizzle-kit/api");
  const migrations = join(folder, packageFiles.migrations);
  const snapshotFile = join(migrations, "meta", "snapshot.json");
  const stored = await readIfPresent(snapshotFile);
  const previous = stored ? JSON.parse(decodeText(stored)) : kit.generateDrizzleJson({});
  const current = kit.generateDrizzleJson(tables, previous.id);
  const statements = await kit.generateMigration(previous, current).catch((error: unknown) => {
    if (process.stdin.isTTY) throw error;
    throw refuseBuild(
      "Something was both added and removed, which may be a rename. Run this in a terminal to say which, or make the change in two steps.",
    );
  });
  if (statements.length === 0) return undefined;

  const numbers = (await readMigrations(migrations)).map((each) => Number.parseInt(each.name, 10) || 0);
  const fileName = `${String(Math.max(0, ...numbers) + 1).padStart(4, "0")}_${name.toLowerCase().replace(/[^a-z0-9]+/g, "_")}.sql`;
  await mkdir(join(migrations, "meta"), { recursive: true });
  await writeFile(join(migrations, fileName), `${statements.map((each) => each.trim()).join("\n")}\n`);
  await writeFile(snapshotFile, `${JSON.stringify(current, null, 2)}\n`);
  return join(packageFiles.migrations, fileName);
}
