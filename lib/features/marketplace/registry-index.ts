import { z } from "zod";
import { describeError } from "../../foundation/base/describe-error";
import { sha256 } from "../../foundation/base/sha256";
import { withTimeout } from "../../foundation/base/with-timeout";
import { manifestSchema } from "../../kernel/packages/manifest";
import { outlineSchema } from "../../kernel/packages/outline";
import type { Release } from "../../kernel/packages/package-store";
import { moduleKeyword, packagePath, type RegistryClient } from "./registry-client";

const searchSchema = z.object({
  objects: z.array(
    z.object({ package: z.looseObject({ name: z.string(), keywords: z.unknown().optional() }) }),
  ),
});

const versionSchema = z.object({
  portico: manifestSchema,
  readme: z.string().optional(),
  dist: z.object({
    tarball: z.url({ protocol: /^https?$/ }),
    integrity: z.string().optional(),
    shasum: z.string().default(""),
  }),
});

const packumentSchema = z.object({
  versions: z.record(z.string(), z.unknown()).default({}),
  time: z.record(z.string(), z.unknown()).default({}),
  readme: z.string().optional(),
});

export interface Offers {
  readonly releases: readonly Release[];
  readonly problem?: string;
}

const pageSize = 250;
const maxPackages = 2000;
const concurrency = 8;
// Verdaccio allows 1,000 searches in 15 minutes.
const freshMs = 3000;

/** The modules that a registry has. A package's versions are read again only when the search shows a change. */
export class RegistryIndex {
  private readonly byPackage = new Map<string, { stamp: string; releases: Release[] }>();
  private last: Offers & { at: number } = { releases: [], at: 0 };
  private searchTexts = [`keywords:${moduleKeyword}`, ""];
  private refreshing: Promise<void> | undefined;

  constructor(
    readonly client: RegistryClient,
    private readonly searchPageSize = pageSize,
  ) {}

  /** Gives what it last knew if the registry takes longer than `patienceSeconds`. */
  async offers(patienceSeconds: number): Promise<Offers> {
    if (Date.now() - this.last.at > freshMs) {
      this.refreshing ??= this.refresh().finally(() => {
        this.refreshing = undefined;
      });
    }
    const slow = new Error(`It has not answered within ${patienceSeconds} s.`);
    return withTimeout(this.refreshing, patienceSeconds * 1000, () => slow).then(
      () => this.last,
      () => ({ ...this.last, problem: this.last.problem ?? slow.message }),
    );
  }

  private async refresh(): Promise<void> {
    try {
      const stamps = await this.search();
      const queue = stamps.entries();
      const work = async (): Promise<void> => {
        for (const [name, stamp] of queue) {
          if (this.byPackage.get(name)?.stamp !== stamp)
            this.byPackage.set(name, { stamp, releases: await this.readPackage(name) });
        }
      };
      await Promise.all(Array.from({ length: concurrency }, work));
      this.last = { releases: this.withOnePackagePerId([...stamps.keys()]), at: Date.now() };
    } catch (error) {
      const problem =
        error instanceof z.ZodError
          ? "Its answer is not that of an npm registry. Check PORTICO_REGISTRY."
          : describeError(error);
      this.last = { releases: [], problem, at: Date.now() };
    }
  }

  /** Verdaccio cannot search by keyword, and lists everything for an empty text. npm's own registry refuses that. */
  private async search(): Promise<Map<string, string>> {
    const stamps = new Map<string, string>();
    for (const text of this.searchTexts) {
      for (let from = 0, isFull = true; isFull && from < maxPackages; from += this.searchPageSize) {
        const query = new URLSearchParams({ text, size: String(this.searchPageSize), from: String(from) });
        const isGuess = text === "" && this.searchTexts.length > 1;
        const answer = await this.client
          .json(`-/v1/search?${query}`)
          .catch((error: unknown) => (isGuess ? { objects: [] } : Promise.reject(error)));
        const { objects } = searchSchema.parse(answer);
        for (const { package: found } of objects) {
          if (text || [found.keywords].flat().includes(moduleKeyword))
            stamps.set(found.name, sha256(JSON.stringify(found)));
        }
        isFull = objects.length >= this.searchPageSize;
      }
      if (stamps.size === 0) continue;
      this.searchTexts = [text];
      break;
    }
    return stamps;
  }

  private async readPackage(name: string): Promise<Release[]> {
    const { versions, time, readme } =
      packumentSchema.safeParse(await this.client.json(packagePath(name))).data ?? packumentSchema.parse({});
    return Object.entries(versions).flatMap(([version, given]): Release[] => {
      const { portico: manifest, dist, readme: own } = versionSchema.safeParse(given).data ?? {};
      if (!dist || manifest?.version !== version) return [];
      const integrity = dist.integrity ?? `sha1-${Buffer.from(dist.shasum, "hex").toString("base64")}`;
      const remote = {
        tarball: dist.tarball,
        integrity,
        readme: (own || readme)?.replace(/^ERROR: No README data found!$/, "").slice(0, 200_000) || null,
      };
      const createdAt = new Date(Date.parse(String(time[version])) || 0);
      return [
        {
          moduleId: manifest.id,
          version,
          manifest,
          remote,
          createdAt,
          outline: outlineSchema.parse({}),
          source: "registry",
          digest: "",
          signer: null,
          outcome: "untried",
        },
      ];
    });
  }

  /** Anyone can claim an id, so the versions of two packages are never mixed. The one named after the id wins. */
  private withOnePackagePerId(names: string[]): Release[] {
    const owners = new Map<string, string>();
    const all = names
      .sort()
      .flatMap((name) => (this.byPackage.get(name)?.releases ?? []).map((release) => ({ name, release })));
    for (const { name, release } of all) {
      if (!owners.has(release.moduleId) || name === `${moduleKeyword}-${release.moduleId}`)
        owners.set(release.moduleId, name);
    }
    return all
      .filter(({ name, release }) => owners.get(release.moduleId) === name)
      .map(({ release }) => release);
  }
}
