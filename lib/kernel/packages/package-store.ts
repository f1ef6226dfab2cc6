import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { and, eq, getTableColumns, isNull, ne, type SQL } from "drizzle-orm";
import semver from "semver";
import { portalVersion } from "../../foundation/base/portal-package";
import type { HostDb } from "../../foundation/data/host-database";
import { modulePackages } from "../../foundation/data/tables/modules";
import type { Logger } from "../../sdk/context";
import { packageErrors } from "./errors";
import { incompatibility, type Manifest } from "./manifest";
import type { Outline } from "./outline";
import { type ModulePackage, readPackage } from "./read-package";

type Row = typeof modulePackages.$inferSelect;

/** A stored package, without its bytes. */
export interface Release extends Omit<Row, "archive" | "readme" | "manifest" | "outline"> {
  readonly manifest: Manifest;
  readonly outline: Outline;
  /** Set while it is only on offer in the registry, and has not been downloaded. */
  readonly remote?: { readonly tarball: string; readonly integrity: string; readonly readme: string | null };
}

const { archive, readme, ...releaseColumns } = getTableColumns(modulePackages);

function isRelease(id: string, version: string): SQL | undefined {
  return and(eq(modulePackages.moduleId, id), eq(modulePackages.version, version));
}

/** Every package that the portal has been given. It lives in the host database, so any node can fetch from it. */
export class PackageStore {
  constructor(private readonly db: HostDb) {}

  /** `check` may refuse a package once it has been read. */
  async add(
    bytes: Buffer,
    source: Row["source"],
    check?: (read: ModulePackage) => unknown,
  ): Promise<ModulePackage & { isNew: boolean }> {
    const added = await readPackage(bytes);
    await check?.(added);
    const { manifest, outline, digest, signer } = added;
    const problem = incompatibility(manifest, portalVersion);
    if (problem) throw packageErrors.IncompatibleModule(problem);
    const values = { digest, source, signer, manifest, outline, readme: added.readme, archive: bytes };
    const stored = await this.db
      .insert(modulePackages)
      .values({ moduleId: manifest.id, version: manifest.version, ...values })
      // A version that never managed to run may be mended under the same number.
      .onConflictDoUpdate({
        target: [modulePackages.moduleId, modulePackages.version],
        set: { ...values, outcome: "untried" },
        setWhere: and(eq(modulePackages.outcome, "failed"), ne(modulePackages.digest, digest)),
      })
      .returning({ digest: modulePackages.digest });
    if (stored.length === 0 && (await this.find(manifest.id, manifest.version))?.digest !== digest) {
      throw packageErrors.VersionExists({ id: manifest.id, version: manifest.version });
    }
    // The same files again, but signed this time.
    if (signer)
      await this.db
        .update(modulePackages)
        .set({ signer, archive: bytes })
        .where(and(isRelease(manifest.id, manifest.version), isNull(modulePackages.signer)));
    return { ...added, isNew: stored.length > 0 };
  }

  async remove(id: string, version: string): Promise<void> {
    await this.db.delete(modulePackages).where(isRelease(id, version));
  }

  /** Offers the packages that ship with the portal. One that is refused does not hold up the start. */
  async addBundled(folder: string, log: Logger): Promise<void> {
    const known = new Set((await this.list()).map(({ moduleId, version }) => `${moduleId}-${version}.tgz`));
    for (const name of await readdir(folder).catch(() => [])) {
      if (!name.endsWith(".tgz") || known.has(name)) continue;
      await this.add(await readFile(join(folder, name)), "bundled").catch((error: unknown) =>
        log.warn("A bundled module was refused", { file: name, error }),
      );
    }
  }

  /** Newest version first. */
  async list(id?: string): Promise<Release[]> {
    const where = id === undefined ? undefined : eq(modulePackages.moduleId, id);
    const rows = await this.db.select(releaseColumns).from(modulePackages).where(where);
    return (rows as Release[]).sort((a, b) => semver.compareBuild(b.version, a.version));
  }

  async find(id: string, version: string): Promise<Release | undefined> {
    const [row] = await this.db.select(releaseColumns).from(modulePackages).where(isRelease(id, version));
    return row as Release | undefined;
  }

  async readme(id: string, version: string): Promise<string | null> {
    const [row] = await this.db.select({ readme }).from(modulePackages).where(isRelease(id, version));
    return row?.readme ?? null;
  }

  async open(id: string, version: string): Promise<ModulePackage> {
    const [row] = await this.db.select({ archive }).from(modulePackages).where(isRelease(id, version));
    if (!row) {
      throw packageErrors.PackageNotFound({ id, version });
    }
    return readPackage(row.archive);
  }

  /** The outline of the running code replaces the one that the package claimed. */
  async recordRun(transaction: HostDb, { id, version }: Manifest, outline: Outline): Promise<void> {
    await transaction.update(modulePackages).set({ outcome: "ran", outline }).where(isRelease(id, version));
  }

  async recordFailure(id: string, version: string): Promise<void> {
    const neverRan = and(isRelease(id, version), ne(modulePackages.outcome, "ran"));
    await this.db.update(modulePackages).set({ outcome: "failed" }).where(neverRan);
  }

  /** Bundled packages stay on offer. */
  async forget(id: string): Promise<void> {
    const isOfModule = eq(modulePackages.moduleId, id);
    await this.db.delete(modulePackages).where(and(isOfModule, ne(modulePackages.source, "bundled")));
    await this.db.update(modulePackages).set({ outcome: "untried" }).where(isOfModule);
  }
}
