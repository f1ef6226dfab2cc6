import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { readMigrations } from "../data/migrations/migration";
import { packageFiles } from "../modules/packages/read-package";
import { readManifest } from "./build-module";
import { refuseBuild } from "./bundle";
import { readSchemas } from "./read-schemas";
import { readHistory, snapshotName } from "./snapshots";
import { writeBelow } from "./write-below";

/** Writes the SQL that takes the last migration's tables to those of each schema.ts in src. Undefined if they are the same. */
export async function generateMigration(folder: string, purpose: string): Promise<string | undefined> {
  const { id } = await readManifest(folder);
  if (!existsSync(join(folder, "src", "schema.ts")))
    throw refuseBuild("The module has no src/schema.ts. That file exports its tables.");
  const migrations = await readMigrations(join(folder, packageFiles.migrations));

  // Its ES module build cannot load the Node built-ins that it needs.
  const kit: typeof import("drizzle-kit/api") = createRequire(import.meta.url)("drizzle-kit/api");
  const previous = (await readHistory(folder, migrations)).snapshot ?? kit.generateDrizzleJson({});
  const current = kit.generateDrizzleJson(
    Object.fromEntries((await readSchemas(folder, id)).entries()),
    previous.id,
  );
  const statements = await kit.generateMigration(previous, current).catch((error: unknown) => {
    if (process.stdin.isTTY) throw error;
    throw refuseBuild(
      "Something was both added and removed, which may be a rename. Run this in a terminal to say which, or make the change in two steps.",
    );
  });
  if (statements.length === 0) return undefined;

  const number = Math.max(0, ...migrations.map(({ name }) => Number.parseInt(name, 10) || 0)) + 1;
  const name = `${String(number).padStart(4, "0")}_${purpose.toLowerCase().replace(/[^a-z0-9]+/g, "_")}`;
  const file = join(packageFiles.migrations, `${name}.sql`);
  await writeBelow(folder, snapshotName(name), `${JSON.stringify(current, null, 2)}\n`);
  await writeBelow(folder, file, `${statements.map((each) => each.trim()).join("\n")}\n`);
  return file;
}
