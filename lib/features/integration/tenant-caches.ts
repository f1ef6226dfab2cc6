import type { HostDb } from "../../foundation/data/host-database";
import { notify, type Watchers } from "../../foundation/data/notifications";
import type { Work } from "../../kernel/execution/work";
import type { TenantCache } from "../../sdk/integration";

interface Shelf {
  readonly values: Map<string, unknown>;
  readonly expiresAt: number;
  readonly connectionsVersion: number | undefined;
}

const topic = "cache";
const lifetimeMs = 60_000;
const maxValuesPerShelf = 10_000;

/** A shelf of values for each cache and tenant. Clearing drops the shelf, so a load in flight fills a dead one. */
export class TenantCaches {
  /** Oldest first. */
  private readonly shelves = new Map<string, Shelf>();

  constructor(
    private readonly db: HostDb,
    watchers: Watchers,
  ) {
    watchers.hear(topic, (name) => (name === undefined ? this.shelves.clear() : this.shelves.delete(name)));
  }

  open<Value>(work: Work, id: string): TenantCache<Value> {
    const { tenant } = work.principal;
    const name = `${tenant?.id ?? "host"} ${id}`;
    return {
      getMany: async (keys, load) => {
        const { values } = this.shelf(name, tenant?.connectionsVersion);
        const missing = [...new Set(keys)].filter((key) => !values.has(key));
        const loaded = missing.length > 0 ? await load(missing) : new Map<string, Value>();
        // What a writing unit has read may yet be rolled back.
        if (work.unit.isReadOnly && values.size < maxValuesPerShelf)
          for (const [key, value] of loaded) values.set(key, value);
        const found = keys.filter((key) => loaded.has(key) || values.has(key));
        return new Map(
          found.map((key) => [key, (loaded.has(key) ? loaded.get(key) : values.get(key)) as Value]),
        );
      },
      clear: () =>
        work.afterCommit.push(async () => {
          this.shelves.delete(name);
          await notify(this.db, topic, name).catch((error: unknown) =>
            work.log.warn("Other nodes were not told to clear a cache", { error }),
          );
        }),
    };
  }

  private shelf(name: string, connectionsVersion: number | undefined): Shelf {
    for (const [each, { expiresAt }] of this.shelves) {
      if (expiresAt > Date.now()) break;
      this.shelves.delete(each);
    }
    const known = this.shelves.get(name);
    if (known && known.connectionsVersion === connectionsVersion) return known;
    const shelf = { values: new Map(), expiresAt: Date.now() + lifetimeMs, connectionsVersion };
    this.shelves.delete(name);
    this.shelves.set(name, shelf);
    return shelf;
  }
}
