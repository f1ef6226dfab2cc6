import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { mkdir, readFile, rename, rm, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { readIfPresent } from "../../foundation/base/files";
import { type Migration, readMigrations } from "../../foundation/data/migrations/migration";
import { parseJsonFile } from "../../sdk/parse-json-file";
import { type Manifest, manifestSchema } from "./manifest";
import { type ModulePackage, packageFiles } from "./read-package";

/** What the loader needs of one version. */
export interface ModuleFiles {
  readonly folder: string;
  readonly manifest: Manifest;
  readonly server: string;
  readonly client: string | undefined;
  readonly styles: string | undefined;
  readonly migrations: readonly Migration[];
}

/** This node's unpacked modules, in `modules/<id>/<version>/` of its data folder. */
export class ModuleFolders {
  constructor(private readonly dataDir: string) {}

  /** `missing` means that this node did unpack the version, and has since lost it. */
  statusOf(id: string, version: string): "present" | "missing" | "never-had" {
    const folder = this.folderOf(id, version);
    if ([packageFiles.manifest, packageFiles.server].every((name) => existsSync(join(folder, name))))
      return "present";
    return existsSync(this.markerOf(id, version)) ? "missing" : "never-had";
  }

  /** Writes aside and then renames, so that a crash leaves no half of a module. */
  async unpack({ manifest: { id, version }, files }: ModulePackage): Promise<void> {
    const draft = join(this.dataDir, "drafts", randomUUID());
    for (const [path, bytes] of files) await writeBelow(join(draft, path), bytes);
    const folder = this.folderOf(id, version);
    await rm(this.markerOf(id, version), { force: true });
    await rm(folder, { recursive: true, force: true });
    await mkdir(dirname(folder), { recursive: true });
    await rename(draft, folder);
    await writeBelow(this.markerOf(id, version), "");
  }

  async read(id: string, version: string): Promise<ModuleFiles> {
    const folder = this.folderOf(id, version);
    const [manifest, server, client, styles, migrations] = await Promise.all([
      readFile(join(folder, packageFiles.manifest)),
      readFile(join(folder, packageFiles.server), "utf8"),
      readIfPresent(join(folder, packageFiles.client)),
      readIfPresent(join(folder, packageFiles.styles)),
      readMigrations(join(folder, packageFiles.migrations)),
    ]);
    return {
      folder,
      manifest: parseJsonFile(packageFiles.manifest, manifest, manifestSchema),
      server,
      client: client?.toString(),
      styles: styles?.toString(),
      migrations,
    };
  }

  /** One version, or all of them. */
  async remove(id: string, version = ""): Promise<void> {
    await rm(this.markerOf(id, version), { recursive: true, force: true });
    await rm(this.folderOf(id, version), { recursive: true, force: true });
  }

  removeDrafts(): Promise<void> {
    return rm(join(this.dataDir, "drafts"), { recursive: true, force: true });
  }

  private folderOf(id: string, version: string): string {
    return join(this.dataDir, "modules", id, version);
  }

  // The marker is outside the module's folder, so that it survives if that folder is deleted.
  private markerOf(id: string, version: string): string {
    return join(this.dataDir, "unpacked", id, version);
  }
}

async function writeBelow(path: string, content: Buffer | string): Promise<void> {
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, content);
}
