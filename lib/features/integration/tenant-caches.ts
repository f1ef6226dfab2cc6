import { sideIdOf } from "../../foundation/bridge/side-header";
import type { HostDb } from "../../foundation/data/host-database";
import { notify, type Watchers } from "../../foundation/data/notifications";
import type { Work } from "../../kernel/execution/work";
import type { TenantCache } from "../../sdk/integration";

interface CacheBucket {
  readonly values: Map<string, unknown>;
  readonly expiresAt: number;
  readonly connectionsVersion: number | undefined;
}

const topic = "cache";
const lifetimeMs = 60_000;
const maxValuesPerBucket = 10_000;

/** One bucket for each cache and tenant. Clearing replaces it, so a load that is still running cannot store stale values. */
export class TenantCaches {
  /** Oldest first. */
  private readonly buckets = new Map<string, CacheBucket>();

  constructor(
    private readonly db: HostDb,
    watchers: Watchers,
  ) {
    watchers.subscribe(topic, (name) =>
      name === undefined ? this.buckets.clear() : this.buckets.delete(name),
    );
  }

  open<Value>(work: Work, id: string): TenantCache<Value> {
    const { tenant } = work.principal;
    const name = `${sideIdOf(tenant)} ${id}`;
    return {
      getMany: async (keys, load) => {
        const { values } = this.bucket(name, tenant?.connectionsVersion);
        const missing = [...new Set(keys)].filter((key) => !values.has(key));
        const loaded = missing.length > 0 ? await load(missing) : new Map<string, Value>();
        // Cache only what read-only work loaded: a writing transaction may still roll back.
        if (work.unit.isReadOnly && values.size < maxValuesPerBucket)
          for (const [key, value] of loaded) values.set(key, value);
        const found = keys.filter((key) => loaded.has(key) || values.has(key));
        return new Map(
          found.map((key) => [key, (loaded.has(key) ? loaded.get(key) : values.get(key)) as Value]),
        );
      },
      clear: () =>
        work.afterCommit.push(async () => {
          this.buckets.delete(name);
          await notify(this.db, topic, name).catch((error: unknown) =>
            work.log.warn("Other nodes were not told to clear a cache", { error }),
          );
        }),
    };
  }

  private bucket(name: string, connectionsVersion: number | undefined): CacheBucket {
    for (const [each, { expiresAt }] of this.buckets) {
      if (expiresAt > Date.now()) break;
      this.buckets.delete(each);
    }
    const known = this.buckets.get(name);
    if (known && known.connectionsVersion === connectionsVersion) return known;
    const bucket = { values: new Map(), expiresAt: Date.now() + lifetimeMs, connectionsVersion };
    this.buckets.delete(name);
    this.buckets.set(name, bucket);
    return bucket;
  }
}
