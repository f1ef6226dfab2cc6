import { describeError } from "../base/describe-error";
import type { UndoStack } from "../base/undo-stack";
import type { Config } from "../config/load-config";
import { ConnectionPool } from "../data/connection-pool";
import { parseConnectionString } from "../data/connection-strings/parse-connection-string";
import { startEmbeddedPostgres } from "../data/embedded/embedded-postgres";
import { ensureDatabase } from "../data/ensure-database";
import { type HostDatabase, openHostDatabase } from "../data/host-database";
import { migrateHostDatabase } from "../data/migrations/migrate-host-database";
import { migrateIn, portalSchema } from "../data/migrations/migrate-in";
import { withTries } from "../data/migrations/with-tries";
import type { Logger } from "../sdk/context";
import { PorticoError } from "../sdk/portico-error";
import { embeddedString, readHostStrings } from "../tenancy/connections/host-strings";

export interface Databases {
  readonly host: HostDatabase;
  readonly pool: ConnectionPool;
  readonly hostStrings: ReadonlyMap<string, string>;
}

/** Starts the embedded server if no other is named, and migrates the host database. */
export async function openDatabases(
  config: Config,
  log: Logger,
  undo: UndoStack,
  signal?: AbortSignal,
): Promise<Databases> {
  const hostStrings = readHostStrings(config);
  if (!hostStrings.has("default")) {
    const embedded = await startEmbeddedPostgres(config.dataDir);
    undo.push(embedded.stop);
    hostStrings.set("default", embeddedString(embedded.target));
  }
  const target = parseConnectionString(hostStrings.get("default") as string);
  const pool = new ConnectionPool(config.pool);
  undo.push(() => pool.close());
  const explain = (error: unknown): string =>
    `Cannot prepare the host database (${config.connectionStrings.get("default")?.source ?? "embedded"}): ${describeError(error)}`;
  const migrate = async (): Promise<void> => {
    await ensureDatabase(target);
    await migrateHostDatabase(target);
    await migrateIn(pool, target, portalSchema);
  };
  await withTries({ ...config.migrations, signal }, migrate, (error, waitMs) =>
    log.warn(`${explain(error)} Trying again in ${Math.round(waitMs / 1000)} s.`),
  ).catch((cause: unknown) =>
    Promise.reject(new PorticoError("unavailable", "HostDatabaseFailed", explain(cause), { cause })),
  );
  const host = openHostDatabase(target);
  undo.push(() => host.sql.end({ timeout: 2 }));
  return { host, pool, hostStrings };
}
