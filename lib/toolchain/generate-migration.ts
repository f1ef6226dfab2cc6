import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { describeError } from "../foundation/base/describe-error";
import { textsIn } from "../foundation/data/migrations/classify-statement";
import { type Migration, mendsFolder, readMigrations } from "../foundation/data/migrations/migration";
import { parseStatements } from "../foundation/data/migrations/parse-statements";
import { packageFiles } from "../kernel/packages/read-package";
import { readManifest } from "./build-module";
import { enumsIn, publicEnumAdvice } from "./check-tables";
import { toolchainErrors } from "./errors";
import { readSchemas } from "./read-schemas";
import { readHistory, snapshotName } from "./snapshots";
import { writeBelow } from "./write-below";

/** Writes the SQL that takes the last migration's tables to those of each schema.ts in src. Undefined if they are the same. */
export async function generateMigration(folder: string, purpose: string): Promise<string | undefined> {
  const { id } = await readManifest(folder);
  if (!existsSync(join(folder, "src", "schema.ts")))
    throw toolchainErrors.BuildFailed("The module has no src/schema.ts. That file exports its tables.");
  const migrations = await readMigrations(join(folder, packageFiles.migrations));

  // Use `require`: drizzle-kit's ES module build cannot load the Node built-ins that it needs.
  const kit: typeof import("drizzle-kit/api") = createRequire(import.meta.url)("drizzle-kit/api");
  const previous = (await readHistory(folder, migrations)).snapshot ?? kit.generateDrizzleJson({});
  const exported = await readSchemas(folder, id);
  const enums = enumsIn(exported);
  const stray = enums.find(({ schema, enumName }) => !schema && !previous.enums?.[`public.${enumName}`]);
  if (stray) throw toolchainErrors.BuildFailed(publicEnumAdvice(stray));
  const declared = Object.fromEntries([...new Set([...exported, ...enums])].entries());
  // drizzle-kit copies a snapshot as JSON, which has no big integers.
  const snapshot = JSON.stringify(kit.generateDrizzleJson(declared, previous.id), withBigIntegersAsText, 2);
  const statements = await kit.generateMigration(previous, JSON.parse(snapshot)).catch((error: unknown) => {
    if (!/\bTTY\b/.test(describeError(error))) throw error;
    throw toolchainErrors.BuildFailed(
      "Something was both added and removed, which may be a rename. Run this in a terminal to say which, or make the change in two steps.",
    );
  });
  if (statements.length === 0) return undefined;

  const name = nextName(migrations, purpose);
  const sql = `${(
    await foreignKeysLast(
      name,
      statements.map((each) => each.trim()),
    )
  ).join("\n")}\n`;
  await writeBelow(folder, snapshotName(name), `${snapshot}\n`);
  return writeMigration(folder, name, sql);
}

/** Starts a migration that is written by hand. */
export async function draftMigration(folder: string, purpose: string): Promise<string> {
  await readManifest(folder);
  const name = nextName(await readMigrations(join(folder, packageFiles.migrations)), purpose);
  const note = [
    "-- Write the SQL here. It sees the rows of every tenant, and needs no schema names.",
    '-- "module dev" applies it at the first save with a statement. To change it after that, rename the file.',
  ];
  return writeMigration(folder, name, `${note.join("\n")}\n`);
}

/** Copies a migration to where it can be changed for the databases in which it fails. */
export async function mendMigration(folder: string, wanted: string): Promise<string> {
  await readManifest(folder);
  const migrations = await readMigrations(join(folder, packageFiles.migrations));
  const given = wanted.replace(/^.*[\\/]|\.sql$/g, "");
  const found = migrations.find(
    ({ name }) => name === given || (/^\d+$/.test(given) && Number.parseInt(name, 10) === Number(given)),
  );
  if (!found)
    throw toolchainErrors.BuildFailed(
      `There is no migration "${wanted}". Choose one of: ${migrations.map(({ name }) => name).join(", ")}.`,
    );
  if (found.mend !== undefined)
    throw toolchainErrors.BuildFailed(
      `${found.name} has a mend already. Edit ${join(packageFiles.migrations, mendsFolder, found.name)}.sql.`,
    );
  const note = `-- Runs in place of ${found.name}.sql wherever that has not been applied. It must leave the same tables.\n`;
  return writeMigration(folder, join(mendsFolder, found.name), `${note}${found.sql}`);
}

function nextName(migrations: readonly Migration[], purpose: string): string {
  const number = Math.max(0, ...migrations.map(({ name }) => Number.parseInt(name, 10) || 0)) + 1;
  return `${String(number).padStart(4, "0")}_${purpose.toLowerCase().replace(/[^a-z0-9]+/g, "_")}`;
}

async function writeMigration(folder: string, name: string, sql: string): Promise<string> {
  const file = join(packageFiles.migrations, `${name}.sql`);
  await writeBelow(folder, file, sql);
  return file;
}

/** drizzle-kit puts a foreign key ahead of the unique constraint or index that it needs. */
async function foreignKeysLast(name: string, statements: readonly string[]): Promise<string[]> {
  const keys: string[] = [];
  for (const text of statements) {
    const nodes = (await parseStatements(name, text)).map(({ node }) => node);
    const addsKey = nodes.every(
      (node) =>
        textsIn(node, "subtype").includes("AT_AddConstraint") &&
        textsIn(node, "contype").includes("CONSTR_FOREIGN"),
    );
    if (addsKey) keys.push(text);
  }
  return [...statements.filter((text) => !keys.includes(text)), ...keys];
}

function withBigIntegersAsText(_key: string, value: unknown): unknown {
  return typeof value === "bigint" ? String(value) : value;
}
