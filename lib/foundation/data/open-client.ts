import { drizzle } from "drizzle-orm/postgres-js";
import postgres, { type Options, type Sql } from "postgres";
import { connectWithOptionalTls } from "./connect-with-optional-tls";
import type { ConnectionTarget } from "./connection-strings/connection-target";
import { startupSettings } from "./pinned-settings";
import { tlsOptions } from "./tls-options";

type ClientOptions = Options<Record<string, never>>;

const defaultConnectSeconds = 10;

/**
 * Opens a lazy client. Every connection of the portal is made here. Each option is given outright,
 * so that the driver takes none from `PG*` variables.
 */
export function openClient(target: ConnectionTarget, overrides: ClientOptions = {}): Sql {
  const { options } = target;
  const tls = tlsOptions(target);
  const connectSeconds = Number(options.connect_timeout) || defaultConnectSeconds;
  const client = postgres({
    host: target.servers.map((server) => server.host),
    port: target.servers.map((server) => server.port),
    database: target.database,
    username: target.user,
    password: () => target.password,
    ssl: tls !== "optional" && tls,
    ...(tls === "optional" && {
      socket: (_: unknown, host: string, port: number) =>
        connectWithOptionalTls(target, { host, port }, connectSeconds * 1000),
    }),
    sslnegotiation: options.sslnegotiation ?? null,
    channel_binding: options.channel_binding ?? "prefer",
    require_auth: options.require_auth ?? null,
    target_session_attrs: wantedServer(target),
    connect_timeout: connectSeconds,
    prepare: options.pgbouncer !== "true",
    connection: {
      application_name: options.application_name ?? "portico",
      ...(options.options && { options: options.options }),
      ...startupSettings(target),
    },
    onnotice: () => {},
    ...overrides,
  } as ClientOptions);
  // Drizzle converts dates and JSON itself, and this tells the client to leave them to it.
  drizzle(client);
  return client;
}

/** Runs `work` on a connection of its own, outside every pool. */
export async function withClient<T>(
  target: ConnectionTarget,
  work: (sql: Sql) => Promise<T>,
  overrides: ClientOptions = {},
): Promise<T> {
  // Nothing is run twice here, and a pooler may not keep prepared statements.
  const sql = openClient(target, { max: 1, max_lifetime: null, prepare: false, ...overrides });
  try {
    return await work(sql);
  } finally {
    await sql.end({ timeout: 1 });
  }
}

/** The portal writes, so among several hosts it passes over a standby unless it is told otherwise. */
function wantedServer({ servers, options }: ConnectionTarget): string | null {
  const wanted = options.target_session_attrs ?? "any";
  if (wanted !== "any" && wanted !== "prefer-primary") return wanted;
  return servers.length > 1 ? "primary" : null;
}
