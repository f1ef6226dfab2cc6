import { describeError, unwrapError } from "../../foundation/base/describe-error";
import type { PortalLogger } from "../../foundation/base/logger";
import { moduleSourceLocation } from "../../foundation/base/map-stack";
import type { HostDb } from "../../foundation/data/host-database";
import { notify } from "../../foundation/data/notifications";
import type { Generations } from "../loader/generations";
import { developedVersion } from "./developed-version";

export const authorTopic = (moduleId: string): string => `dev:${moduleId}`;

/** A log that also sends the errors of a module under "portico module dev" to that command's terminal. */
export function reportingToAuthors(
  log: PortalLogger,
  db: HostDb,
  generations: Generations,
  bindings: Record<string, unknown> = {},
): PortalLogger {
  async function report(message: string, { module, error }: Record<string, unknown>): Promise<void> {
    const { newest } = generations;
    if (typeof module !== "string" || !error || !newest || !developedVersion(newest, module)) return;
    const place = moduleSourceLocation((unwrapError(error) as Error).stack ?? "");
    const text = `${message}${place ? ` at ${place}` : ""}: ${describeError(error)}`;
    await notify(db, authorTopic(module), text.slice(0, 1500));
  }
  const at =
    (level: "warn" | "error"): PortalLogger["error"] =>
    (message, details) => {
      log[level](message, details);
      // Logging must not fail because the database is down.
      report(message, { ...bindings, ...details }).catch(() => {});
    };
  return {
    info: log.info,
    warn: at("warn"),
    error: at("error"),
    child: (more) => reportingToAuthors(log.child(more), db, generations, { ...bindings, ...more }),
  };
}
