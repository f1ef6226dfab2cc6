import { and, gt, inArray, lt, sql } from "drizzle-orm";
import { sha256 } from "../../foundation/base/sha256";
import type { HostDb } from "../../foundation/data/host-database";
import { attempts } from "../../foundation/data/tables/identity";
import { authErrors } from "./errors";

/** How many attempts each key may have in a window. */
export type Limits = ReadonlyMap<string, number>;

/** Counts in the database, so that the limits hold across nodes and restarts. */
export async function refuseIfThrottled(db: HostDb, limits: Limits): Promise<void> {
  const byHash = new Map([...limits].map(([key, limit]) => [sha256(key), limit]));
  const rows = await db
    .select()
    .from(attempts)
    .where(and(inArray(attempts.key, [...byHash.keys()]), gt(attempts.resetsAt, sql`now()`)));
  const reached = rows.find(({ key, count }) => count >= (byHash.get(key) ?? 0));
  if (!reached) return;
  const retryAfterSeconds = Math.max(1, Math.ceil((reached.resetsAt.getTime() - Date.now()) / 1000));
  const minutes = Math.ceil(retryAfterSeconds / 60);
  const message = `Too many attempts. Try again in ${minutes === 1 ? "a minute" : `${minutes} minutes`}.`;
  throw authErrors.TooManyAttempts(message, { retryAfterSeconds });
}

export async function countAttempt(db: HostDb, limits: Limits, windowSeconds: number): Promise<void> {
  const resetsAt = sql`now() + make_interval(secs => ${windowSeconds})`;
  const isOver = lt(attempts.resetsAt, sql`now()`);
  await db
    .insert(attempts)
    .values([...limits.keys()].map((key) => ({ key: sha256(key), count: 1, resetsAt })))
    .onConflictDoUpdate({
      target: attempts.key,
      set: {
        count: sql`case when ${isOver} then 1 else ${attempts.count} + 1 end`,
        resetsAt: sql`case when ${isOver} then ${resetsAt} else ${attempts.resetsAt} end`,
      },
    });
}

export async function forgetAttempts(db: HostDb, keys: readonly string[]): Promise<void> {
  await db.delete(attempts).where(inArray(attempts.key, keys.map(sha256)));
}
