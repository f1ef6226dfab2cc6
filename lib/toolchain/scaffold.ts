import { existsSync } from "node:fs";
import { mkdir, readdir, readFile, symlink } from "node:fs/promises";
import { createRequire } from "node:module";
import { basename, join, relative } from "node:path";
import { portalRoot, portalVersion } from "../foundation/base/portal-package";
import { moduleIdSchema } from "../kernel/packages/manifest";
import { toolchainErrors } from "./errors";
import { generateMigration } from "./generate-migration";
import { writeBelow } from "./write-below";

const template = join(portalRoot, "templates", "module");

/** Writes a module that builds and passes its test as it is, for the portal of `dataDir`. Returns its id. */
export async function scaffold(folder: string, dataDir: string): Promise<string> {
  const id = basename(folder);
  const problem = moduleIdSchema.safeParse(id).error?.issues[0]?.message;
  if (problem) throw toolchainErrors.InvalidModuleId({ problem });
  if (existsSync(folder) && (await readdir(folder)).some((name) => name !== ".git")) {
    throw toolchainErrors.FolderNotEmpty({ folder });
  }
  const title = id.charAt(0).toUpperCase() + id.slice(1).replaceAll("-", " ");
  for (const entry of await readdir(template, { recursive: true, withFileTypes: true })) {
    if (!entry.isFile()) continue;
    const path = join(entry.parentPath, entry.name);
    const text = (await readFile(path, "utf8")).replace(/my-module|My module/g, (match) =>
      match === "my-module" ? id : title,
    );
    await writeBelow(folder, relative(template, path), text);
  }
  const json = (name: string, value: object): Promise<void> =>
    writeBelow(folder, name, `${JSON.stringify(value, null, 2)}\n`);
  await json("manifest.json", {
    $schema: "./node_modules/portico-portal/dist/manifest.schema.json",
    id,
    name: title,
    version: "0.1.0",
    description: "A list of notes, to start from.",
    icon: "notebook-pen",
    portal: `>=${portalVersion}`,
  });
  await json("package.json", {
    name: `portico-module-${id}`,
    private: true,
    type: "module",
    scripts: {
      dev: "portico module dev",
      build: "portico module build",
      pack: "portico module pack",
      check: "tsc",
      test: "node --test",
    },
    devDependencies: {
      "portico-portal": `file:${relative(folder, portalRoot).replaceAll("\\", "/")}`,
      typescript: "^5.9.0",
    },
  });
  await json("tsconfig.json", { extends: "portico-portal/tsconfig.module.json", include: ["src"] });
  await writeBelow(folder, ".gitignore", "node_modules/\ndist/\n*.tgz\n*.pem\n.env\n");
  await writeBelow(
    folder,
    ".env",
    `# The portal that commands in this folder work on.\nPORTICO_DATA_DIR="${relative(folder, dataDir)}"\n`,
  );
  await linkPortal(folder);
  await generateMigration(folder, "notes");
  return id;
}

/** What `npm install` would do for those two dependencies, so that the module works at once and offline. */
async function linkPortal(folder: string): Promise<void> {
  const modules = join(folder, "node_modules");
  await mkdir(join(modules, ".bin"), { recursive: true });
  await symlink(portalRoot, join(modules, "portico-portal"), "junction");
  if (process.platform === "win32") return;
  await symlink("../portico-portal/dist/cli.js", join(modules, ".bin", "portico"));
  await symlink(createRequire(import.meta.url).resolve("typescript/bin/tsc"), join(modules, ".bin", "tsc"));
}
