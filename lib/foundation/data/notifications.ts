import { type SQL, sql } from "drizzle-orm";
import type { Logger } from "../../sdk/context";
import type { HostDatabase, HostDb } from "./host-database";

const channel = "portico";

/** Wakes every node's watcher of a topic. In a transaction, that happens on commit. */
export async function notify(db: HostDb, topic: string, detail = ""): Promise<void> {
  await db.execute(sql`select ${notification(topic, sql`${detail}`)}`);
}

/** The same as an expression, for a statement that works out the detail itself. */
export function notification(topic: string, detail: SQL): SQL {
  return sql`pg_notify(${channel}, ${`${topic} `}::text || ${detail}::text)`;
}

export interface Watcher {
  wake(): void;
  /** Resolves once the run in progress has ended. */
  stop(): Promise<void>;
}

/** Background work that runs when its topic is notified, and on a slow poll in case it missed that. */
export class Watchers {
  private readonly byTopic = new Map<string, Set<Watcher>>();

  private readonly subscribers = new Map<string, (detail: string | undefined) => unknown>();

  constructor(private readonly log: Logger) {}

  async listen(host: HostDatabase): Promise<void> {
    const wake = (watchers: Iterable<Watcher> = []): void => {
      for (const watcher of watchers) watcher.wake();
    };
    await host.sql.listen(
      channel,
      (text) => {
        const [topic = "", ...detail] = text.split(" ");
        wake(this.byTopic.get(topic));
        this.subscribers.get(topic)?.(detail.join(" "));
      },
      // This also runs after a lost connection is back.
      () => {
        for (const watchers of this.byTopic.values()) wake(watchers);
        for (const subscriber of this.subscribers.values()) subscriber(undefined);
      },
    );
  }

  /** Passes on each notification's detail, or undefined when some may have been missed. */
  subscribe(topic: string, subscriber: (detail: string | undefined) => unknown): void {
    this.subscribers.set(topic, subscriber);
  }

  async stop(): Promise<void> {
    await Promise.all(
      [...this.byTopic.values()].flatMap((watchers) => [...watchers].map((watcher) => watcher.stop())),
    );
  }

  /** Runs never overlap, and a wake during one causes one more. */
  watch(topic: string, pollSeconds: number, work: () => Promise<void>): Watcher {
    let running: Promise<void> | undefined;
    let isWanted = false;
    let isFailing = false;
    const peers = this.byTopic.get(topic) ?? new Set();
    const loop = async (): Promise<void> => {
      while (isWanted && peers.has(watcher)) {
        isWanted = false;
        try {
          await work();
          isFailing = false;
        } catch (error) {
          // A database that is down would otherwise fill the log.
          if (!isFailing) this.log.warn("Background work failed, and will be tried again", { topic, error });
          isFailing = true;
        }
      }
      running = undefined;
    };
    const watcher: Watcher = {
      wake() {
        isWanted = true;
        if (peers.has(watcher)) running ??= loop();
      },
      async stop() {
        clearInterval(timer);
        peers.delete(watcher);
        await running;
      },
    };
    const timer = setInterval(watcher.wake, pollSeconds * 1000).unref();
    this.byTopic.set(topic, peers.add(watcher));
    watcher.wake();
    return watcher;
  }
}
