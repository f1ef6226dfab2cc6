import pg from "pg";
import type { ConnectionTarget } from "../data/connection-strings/connection-target";
import type { HostDatabase } from "../data/host-database";
import { tlsOptions, withClient } from "../data/open-client";
import type { Logger } from "../sdk/context";

const maxConnections = 6;

/** graphile-worker uses the other PostgreSQL driver, which can neither choose among hosts nor fall back from TLS. */
export async function openPgPool({ target, sql }: HostDatabase, log: Logger): Promise<pg.Pool> {
  const tls = tlsOptions(target);
  const [session] =
    tls === "prefer" ? await sql`select ssl from pg_stat_ssl where pid = pg_backend_pid()` : [];
  const pool = new pg.Pool({
    ...(await chooseServer(target)),
    database: target.database,
    user: target.user,
    password: () => target.password,
    ssl: tls === "prefer" ? Boolean(session?.ssl) && { rejectUnauthorized: false } : tls,
    options: target.options.options,
    application_name: "portico jobs",
    connectionTimeoutMillis: 30_000,
    max: maxConnections,
  });
  const report = (error: Error): void => log.warn("A job worker lost its connection", { error });
  return pool.on("error", report).on("connect", (client) => client.on("error", () => {}));
}

async function chooseServer(
  target: ConnectionTarget,
): Promise<ConnectionTarget["servers"][number] | undefined> {
  for (const server of target.servers.slice(0, -1)) {
    const answer = withClient(
      { ...target, servers: [server] },
      (sql) => sql`select 1 where not pg_is_in_recovery()`,
    );
    if ((await answer.catch(() => [])).length > 0) return server;
  }
  return target.servers.at(-1);
}
