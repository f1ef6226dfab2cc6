import { readdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { describeError } from "../foundation/base/describe-error";
import { readIfPresent } from "../foundation/base/files";
import { isIcon } from "../foundation/base/load-icon";
import { type Migration, mendsFolder, readMigrations } from "../foundation/data/migrations/migration";
import { parseStatements } from "../foundation/data/migrations/parse-statements";
import { callInterruptibly } from "../kernel/loader/evaluate-bundle";
import { evaluateModule, outlineOf } from "../kernel/loader/module-instance";
import type { Files } from "../kernel/packages/extract-archive";
import { type Manifest, manifestSchema } from "../kernel/packages/manifest";
import { packageFiles } from "../kernel/packages/read-package";
import { parseJsonFile } from "../sdk/parse-json-file";
import { bundleModule } from "./bundle";
import { crossTenantWarnings, enumsIn, publicEnumAdvice, refuseUnmigrated, tablesIn } from "./check-tables";
import { compileStyles } from "./compile-styles";
import { toolchainErrors } from "./errors";
import { migrationWarnings } from "./migration-warnings";
import { plainExternals } from "./plain-externals";
import { readSchemas } from "./read-schemas";
import { readHistory } from "./snapshots";
import { listSources, readSource } from "./source-files";
import { writeBelow } from "./write-below";

export interface BuiltModule {
  readonly manifest: Manifest;
  readonly files: Files;
  readonly warnings: readonly string[];
}

/** An author is told of an unknown key, which is likely a typing mistake. */
export const authoredManifestSchema = z.strictObject({
  $schema: z.string().optional(),
  ...manifestSchema.shape,
});

export async function readManifest(folder: string): Promise<Manifest> {
  const bytes = await readIfPresent(join(folder, packageFiles.manifest));
  if (!bytes)
    throw toolchainErrors.BuildFailed(
      `There is no manifest.json in ${folder}. Run this in a module's folder, or make one with "portico module new".`,
    );
  return manifestSchema.parse(parseJsonFile(packageFiles.manifest, bytes, authoredManifestSchema));
}

/** Builds a module's folder into the files of its package, in memory. */
export async function buildModule(folder: string, overrides: Partial<Manifest> = {}): Promise<BuiltModule> {
  const manifest = { ...(await readManifest(folder)), ...overrides };
  const { server, client } = await bundleModule(folder);
  const sources = await Promise.all((await listSources(folder)).map(readSource));
  const styles = await compileStyles(manifest.id, sources, `${server.css}${client?.css ?? ""}`);
  const migrations = await withoutEmpty(await readMigrations(join(folder, packageFiles.migrations)));
  const warnings = await migrationWarnings(migrations);
  // What fails to load here fails again below, where it is reported.
  const declared = await readSchemas(folder, manifest.id).catch(() => []);
  const tables = tablesIn(declared);
  const strayEnums = enumsIn(declared)
    .filter(({ schema }) => !schema)
    .map(publicEnumAdvice);
  refuseUnmigrated(tables, await readHistory(folder, migrations), strayEnums);
  warnings.push(...strayEnums);
  warnings.push(...tables.flatMap(crossTenantWarnings));

  const files = new Map<string, Buffer>();
  const add = (name: string, content: string | Buffer | undefined): void =>
    void (content && files.set(name, Buffer.from(content)));
  add(packageFiles.manifest, toJson(manifest));
  add("package.json", toJson(npmManifestOf(manifest, await readIfPresent(join(folder, "package.json")))));
  add(packageFiles.server, server.code);
  add(`${packageFiles.server}.map`, server.map);
  add(packageFiles.client, client?.code);
  add(packageFiles.styles, styles);
  for (const { name, sql, mend } of migrations) {
    add(`${packageFiles.migrations}/${name}.sql`, sql);
    add(`${packageFiles.migrations}/${mendsFolder}/${name}.sql`, mend === "" ? "\n" : mend);
  }
  for (const name of await readdir(folder)) {
    if (/^(readme\.md|licen[cs]e(\.\w+)?)$/i.test(name)) add(name, await readFile(join(folder, name)));
  }
  try {
    const built = { folder, manifest, migrations, server: server.code, client: client?.code, styles };
    const module = callInterruptibly(() => evaluateModule(built, 0, plainExternals), 5000);
    add(packageFiles.outline, toJson(outlineOf(module)));
    const icons = [manifest, ...module.components.flatMap(({ menus = [] }) => menus)].map(({ icon }) => icon);
    for (const icon of new Set(icons))
      if (icon && !(await isIcon(icon)))
        warnings.push(`Lucide has no icon "${icon}". Write its name like "notebook-pen".`);
  } catch (error) {
    warnings.push(`The module fails when it is loaded: ${describeError(error)}`);
  }
  return { manifest, files, warnings };
}

export async function writeBuild({ files }: BuiltModule, outFolder: string): Promise<void> {
  await rm(outFolder, { recursive: true, force: true });
  for (const [name, bytes] of files) await writeBelow(outFolder, name, bytes);
}

/** What a registry needs. It has no scripts or dependencies, since everything is bundled. */
function npmManifestOf(manifest: Manifest, authored: Buffer | undefined): object {
  const ownSchema = z.object({ name: z.string().optional(), license: z.string().optional() });
  const { name = `portico-module-${manifest.id}`, license } = authored
    ? parseJsonFile("package.json", authored, ownSchema)
    : {};
  return {
    name,
    version: manifest.version,
    description: manifest.description,
    license,
    keywords: ["portico-module"],
    portico: manifest,
  };
}

/** Leaves out empty draft migrations: once applied, a migration can no longer be edited. */
async function withoutEmpty(migrations: readonly Migration[]): Promise<Migration[]> {
  const kept: Migration[] = [];
  for (const migration of migrations) {
    const statements = await parseStatements(migration.name, migration.sql).catch(() => undefined);
    if (statements?.length !== 0) kept.push(migration);
  }
  return kept;
}

function toJson(value: unknown): string {
  return `${JSON.stringify(value, null, 2)}\n`;
}
