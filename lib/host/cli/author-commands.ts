import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { type Command, Option } from "commander";
import { loadConfig } from "../../foundation/config/load-config";
import { decodeText } from "../../sdk/decode-text";
import type { BuiltModule } from "../../toolchain/build-module";
import { commandErrors } from "./errors";
import { note, print } from "./output";
import { typedPath } from "./typed-path";
import { withPortal } from "./with-portal";

const keyFlag = ["--key <file>", 'sign it with a key from "portico publisher keygen"'] as const;

interface MigrationFlags {
  readonly name: string;
  readonly empty?: boolean;
  readonly mend?: string;
}

async function build(folder: string): Promise<BuiltModule> {
  const built = await (await import("../../toolchain/build-module")).buildModule(typedPath(folder));
  for (const warning of built.warnings) note(`Warning: ${warning}`);
  return built;
}

async function pack(folder: string, keyFile: string | undefined): Promise<BuiltModule & { archive: Buffer }> {
  const built = await build(folder);
  const key = keyFile === undefined ? undefined : decodeText(await readFile(typedPath(keyFile)));
  return { ...built, archive: (await import("../../toolchain/pack-files")).packFiles(built.files, key) };
}

export function addAuthorCommands(module: Command): void {
  const inFolder = (name: string, description: string): Command =>
    module.command(name).description(description).argument("[folder]", "the module's folder", ".");

  module
    .command("new <folder>")
    .description("start a module; the folder's name is its id")
    .action(async (folder: string, _: object, command: Command) => {
      const { dataDir } = await loadConfig(process.cwd(), process.env);
      const id = await (await import("../../toolchain/scaffold")).scaffold(typedPath(folder), dataDir);
      print(
        command,
        { id, folder: typedPath(folder) },
        `Created the module "${id}". Next:\n  cd ${folder}\n  npm test\n  npm run dev`,
      );
    });

  module
    .command("generate <entities.json>")
    .description("write tables, API and pages for the entities that a file describes")
    .argument("[folder]", "the module's folder", ".")
    .action(async (file: string, folder: string, _: object, command: Command) => {
      const result = await (await import("../../toolchain/generator/generate-module")).generateModule(
        typedPath(file),
        typedPath(folder),
      );
      const lines = [
        ...result.written.map((name) => `Wrote ${name}`),
        ...result.kept.map((name) => `Kept ${name}, which has been edited`),
      ];
      print(command, result, lines.join("\n") || "Everything is up to date.");
    });

  inFolder("migration", "write a migration for the changes to each schema.ts")
    .option("--name <name>", "what it does, such as add_sku", "changes")
    .addOption(new Option("--empty", "start one to write by hand, such as a backfill").conflicts("mend"))
    .option("--mend <migration>", "start a stand-in for a released one that fails in some databases")
    .action(async (folder: string, { name, empty, mend }: MigrationFlags, command: Command) => {
      const { draftMigration, generateMigration, mendMigration } = await import(
        "../../toolchain/generate-migration"
      );
      const write = mend !== undefined ? mendMigration : empty ? draftMigration : generateMigration;
      const file = await write(typedPath(folder), mend ?? name);
      print(command, { file: file ?? null }, file ? `Wrote ${file}.` : "The tables have not changed.");
    });

  inFolder("dev", "build at each save, and swap the result into the running portal").action(
    (folder: string) =>
      withPortal(async (portal) => (await import("./develop")).develop(portal, typedPath(folder))),
  );

  inFolder("build", "build a module into its dist folder").action(
    async (folder: string, _: object, command: Command) => {
      const built = await build(folder);
      const out = join(typedPath(folder), "dist");
      await (await import("../../toolchain/build-module")).writeBuild(built, out);
      print(
        command,
        { ...built.manifest, folder: out },
        `Built ${built.manifest.id} ${built.manifest.version} in ${out}.`,
      );
    },
  );

  inFolder("pack", "build a module and write <id>-<version>.tgz")
    .option(...keyFlag)
    .option("--out <folder>", "where to write it, if not in the module's folder")
    .action(
      async (folder: string, { out = folder, key }: { out?: string; key?: string }, command: Command) => {
        const { manifest, archive } = await pack(folder, key);
        const file = join(typedPath(out), `${manifest.id}-${manifest.version}.tgz`);
        await mkdir(typedPath(out), { recursive: true });
        await writeFile(file, archive);
        print(command, { id: manifest.id, version: manifest.version, file }, file);
      },
    );

  inFolder("publish", "build a module and publish it to PORTICO_REGISTRY, with PORTICO_REGISTRY_TOKEN")
    .option(...keyFlag)
    .option("--registry <url>", "in place of PORTICO_REGISTRY")
    .action(async (folder: string, flags: { key?: string; registry?: string }, command: Command) => {
      const { registry } = await loadConfig(process.cwd(), {
        ...process.env,
        ...(flags.registry && { PORTICO_REGISTRY: flags.registry }),
      });
      if (!registry) throw commandErrors.NoRegistry();
      const { manifest, archive } = await pack(folder, flags.key);
      const name = await (await import("../../features/marketplace")).publishPackage(archive, registry);
      print(
        command,
        { id: manifest.id, version: manifest.version, name },
        `Published ${name}@${manifest.version}.`,
      );
    });
}
