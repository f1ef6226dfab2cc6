import { whileWaiting } from "../foundation/base/while-waiting";
import { describeLockHolders } from "../foundation/data/advisory-lock";
import type { ConnectionTarget } from "../foundation/data/connection-strings/connection-target";
import type { Logger } from "../sdk/context";

/** Logs what a slow step of the start is waiting for, and who holds the portal's locks in `database`. */
export function announceWait<T>(
  log: Logger,
  what: string,
  work: Promise<T>,
  database?: ConnectionTarget,
): Promise<T> {
  return whileWaiting(work, async (seconds) => {
    const holders = database ? await describeLockHolders(database).catch(() => "") : "";
    log.warn(`The start has waited ${seconds} s for ${what}. ${holders}`.trim());
  });
}
