import { setTimeout as sleep } from "node:timers/promises";
import type { ISql } from "postgres";
import { PorticoError } from "../../../sdk/portico-error";
import { errorCode } from "../../base/describe-error";
import { pollForLock } from "../advisory-lock";

/** One for each database. */
export const migrationLock = "hashtext('portico'), hashtext('migrations')";

/**
 * Requests queue behind a statement that waits for a table lock. Timing out before the deadlock detector runs means
 * that the statement is retried, rather than a request being aborted.
 */
export const shortLockTimeout = "set local lock_timeout = '500ms'";

/** A limit that a host has set for requests is not meant for this work. */
export const withoutTimeLimits =
  "set local statement_timeout = 0; set local idle_in_transaction_session_timeout = 0";

const lostRace = ["55P03", "40P01"];
const maxAttempts = 40;

/** Runs `work` in a transaction under the database's migration lock. `sql` must be a single session. */
export function inMigrationTransaction<T>(sql: ISql, work: () => Promise<T>): Promise<T> {
  return retryingLocks(async () => {
    try {
      await beginLocked(sql, "alone");
      await sql.unsafe(shortLockTimeout);
      const result = await work();
      await sql.unsafe("commit");
      return result;
    } catch (error) {
      await sql.unsafe("rollback").catch(() => {});
      throw error;
    }
  });
}

/** Begins a transaction during which nobody else migrates. Several can hold the lock `shared`. */
export async function beginLocked(
  sql: ISql,
  mode: "alone" | "shared",
  isolation: "read committed" | "repeatable read" = "read committed",
): Promise<void> {
  const tryLock = mode === "shared" ? "pg_try_advisory_xact_lock_shared" : "pg_try_advisory_xact_lock";
  await pollForLock(async () => {
    await sql.unsafe(`begin isolation level ${isolation}; ${withoutTimeLimits}`);
    const [lock] = await sql.unsafe(`select ${tryLock}(${migrationLock}) as "isHeld"`);
    if (!lock?.isHeld) await sql.unsafe("rollback");
    return lock?.isHeld;
  });
}

export async function retryingLocks<T>(attempt: () => Promise<T>): Promise<T> {
  for (let attempts = 1; ; attempts++) {
    try {
      return await attempt();
    } catch (error) {
      const code = errorCode(PorticoError.is(error) ? error.cause : error) ?? "";
      if (!lostRace.includes(code) || attempts === maxAttempts) throw error;
      await sleep(250);
    }
  }
}
