import { describeError } from "../foundation/base/describe-error";
import type { UndoStack } from "../foundation/base/undo-stack";
import type { Config } from "../foundation/config/load-config";
import { ConnectionPool } from "../foundation/data/connection-pool";
import {
  type ConnectionTarget,
  describeServers,
  describeTarget,
} from "../foundation/data/connection-strings/connection-target";
import { parseConnectionString } from "../foundation/data/connection-strings/parse-connection-string";
import { isDirect, poolsTransactions } from "../foundation/data/detect-pooler";
import { startEmbeddedPostgres } from "../foundation/data/embedded/embedded-postgres";
import { ensureDatabase } from "../foundation/data/ensure-database";
import { type HostDatabase, openHostDatabase } from "../foundation/data/host-database";
import { embeddedString, readHostStrings } from "../foundation/data/host-strings";
import { migrateHostDatabase } from "../foundation/data/migrations/migrate-host-database";
import { migrateIn, portalSchema } from "../foundation/data/migrations/migrate-in";
import { withTries } from "../foundation/data/migrations/with-tries";
import { withClient } from "../foundation/data/open-client";
import type { Logger } from "../sdk/context";
import { announceWait } from "./announce-wait";
import { kernelErrors } from "./errors";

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
    const embedded = await announceWait(
      log,
      "the embedded PostgreSQL",
      startEmbeddedPostgres(config.dataDir),
    );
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
    await refuseTransactionPooler(target);
    await migrateHostDatabase(target);
    await migrateIn(pool, target, portalSchema);
  };
  const attempt = (): Promise<void> =>
    announceWait(log, `the host database ${describeTarget(target)}`, migrate(), target);
  await withTries(
    { ...config.migrations, signal, isFinal: kernelErrors.TransactionPooler.is },
    attempt,
    (error, waitMs) => log.warn(`${explain(error)} Trying again in ${Math.round(waitMs / 1000)} s.`),
  ).catch((cause: unknown) => Promise.reject(kernelErrors.HostDatabaseFailed(explain(cause), { cause })));
  const host = openHostDatabase(target);
  undo.push(() => host.sql.end({ timeout: 2 }));
  return { host, pool, hostStrings };
}

/** The host database holds session locks and `LISTEN`, which such a pooler would pass from client to client. */
async function refuseTransactionPooler(target: ConnectionTarget): Promise<void> {
  const isRefused = await withClient(
    target,
    async (sql) => !(await isDirect(sql)) && poolsTransactions(target, sql),
  );
  if (!isRefused) return;
  throw kernelErrors.TransactionPooler({ servers: describeServers(target) });
}
