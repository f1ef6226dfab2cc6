import { setTimeout as sleep } from "node:timers/promises";
import { errorCode } from "../base/describe-error";
import type { ConnectionHolder } from "./connection-budget";
import { ConnectionPool, type Lease, type PoolOptions } from "./connection-pool";
import { type ConnectionTarget, describeTarget, fingerprintOf } from "./connection-strings/connection-target";
import { dataErrors } from "./errors";
import { withClient } from "./open-client";

const probeMs = 1000;

/**
 * Runs long work, whose statements can have no time limit, on connections of its own. They are closed,
 * and the work rejected at once, when `signal` aborts or one of its databases stops answering.
 */
export async function withWatchedPool<T>(
  limits: PoolOptions,
  work: (pool: ConnectionPool) => Promise<T>,
  signal?: AbortSignal,
): Promise<T> {
  signal?.throwIfAborted();
  const pool = new WatchedPool(limits);
  const abort = (): void => pool.ended.abort(signal?.reason);
  signal?.addEventListener("abort", abort);
  const aborted = new Promise<never>((_, reject) =>
    pool.ended.signal.addEventListener("abort", () => reject(pool.ended.signal.reason)),
  );
  try {
    return await Promise.race([work(pool), aborted]);
  } finally {
    signal?.removeEventListener("abort", abort);
    pool.ended.abort();
    await pool.close(0);
  }
}

class WatchedPool extends ConnectionPool {
  readonly ended = new AbortController();
  private readonly watched = new Set<string>();

  override async lease(target: ConnectionTarget, holder?: ConnectionHolder): Promise<Lease> {
    this.ended.signal.throwIfAborted();
    const lease = await super.lease(target, holder);
    if (!this.watched.has(fingerprintOf(target))) void this.watch(target);
    return lease;
  }

  /** Pings over a second connection, since on one connection a slow statement looks like a dead server. */
  private async watch(target: ConnectionTarget): Promise<void> {
    const { signal } = this.ended;
    const { answerSeconds } = this.options;
    this.watched.add(fingerprintOf(target));
    const limits = { query_timeout: answerSeconds, connect_timeout: answerSeconds, cancel_timeout: 1 };
    while (!signal.aborted) {
      await withClient(
        target,
        async (sql) => {
          for (;;) {
            await sleep(probeMs, undefined, { signal });
            await sql.unsafe("select 1").signal(signal);
          }
        },
        limits,
      ).catch((error: unknown) => {
        // Only a timeout means that the server is silent. The work will hit any other error itself, if it matters.
        if (errorCode(error) !== "QUERY_TIMEOUT" && errorCode(error) !== "CONNECT_TIMEOUT") return;
        const message = `${describeTarget(target)} did not answer for ${answerSeconds} s. Try again once it is back.`;
        this.ended.abort(dataErrors.DatabaseUnreachable(message));
      });
    }
  }
}
