import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Command } from "commander";
import type { BuiltModule } from "../toolchain/build-module";
import { note, print } from "./output";
import { typedPath } from "./typed-path";

async function build(folder: string): Promise<BuiltModule> {
  const built = await (await import("../toolchain/build-module")).buildModule(typedPath(folder));
  for (const warning of built.warnings) note(`Warning: ${warning}`);
  return built;
}

export function addAuthorCommands(module: Command): void {
  const inFolder = (name: string, description: string): Command =>
    module.command(name).description(description).argument("[folder]", "the module's folder", ".");

  inFolder("build", "build a module into its dist folder").action(
    async (folder: string, _: object, command: Command) => {
      const built = await build(folder);
      const out = join(typedPath(folder), "dist");
      await (await import("../toolchain/build-module")).writeBuild(built, out);
      print(
        command,
        { ...built.manifest, folder: out },
        `Built ${built.manifest.id} ${built.manifest.version} in ${out}.`,
      );
    },
  );

  inFolder("pack", "build a module and write <id>-<version>.tgz")
    .option("--out <folder>", "where to write it, if not in the module's folder")
    .action(async (folder: string, { out = folder }: { out?: string }, command: Command) => {
      const { manifest, files } = await build(folder);
      const file = join(typedPath(out), `${manifest.id}-${manifest.version}.tgz`);
      await mkdir(typedPath(out), { recursive: true });
      await writeFile(file, (await import("../toolchain/pack-files")).packFiles(files));
      print(command, { id: manifest.id, version: manifest.version, file }, file);
    });

  inFolder("migration", "write a migration for the changes to src/schema.ts")
    .option("--name <name>", "what it does, such as add_sku", "changes")
    .action(async (folder: string, { name }: { name: string }, command: Command) => {
      const file = await (await import("../toolchain/generate-migration")).generateMigration(
        typedPath(folder),
        name,
      );
      print(command, { file: file ?? null }, file ? `Wrote ${file}.` : "The tables have not changed.");
    });
}
