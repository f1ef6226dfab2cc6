import { readFileSync } from "node:fs";
import type { ConnectionOptions, SecureVersion } from "node:tls";
import { drizzle } from "drizzle-orm/postgres-js";
import postgres, { type Options, type Sql } from "postgres";
import { errorCode } from "../base/describe-error";
import type { ConnectionTarget } from "./connection-strings/connection-target";
import { refuseString } from "./connection-strings/refuse-string";

type ClientOptions = Options<Record<string, never>>;

const defaultConnectSeconds = 10;

/** Opens a lazy client. Each option is given outright, so that the driver takes none from `PG*` variables. */
export function openClient(target: ConnectionTarget, overrides: ClientOptions = {}): Sql {
  const { options } = target;
  const sessionKind = options.target_session_attrs;
  const client = postgres({
    host: target.servers.map((server) => server.host),
    port: target.servers.map((server) => server.port),
    database: target.database,
    username: target.user,
    password: () => target.password,
    ssl: tlsOptions(target),
    sslnegotiation: options.sslnegotiation ?? null,
    channel_binding: options.channel_binding ?? "prefer",
    require_auth: options.require_auth ?? null,
    target_session_attrs: sessionKind === "any" || sessionKind === "prefer-primary" ? null : sessionKind,
    connect_timeout: Number(options.connect_timeout) || defaultConnectSeconds,
    prepare: options.pgbouncer !== "true",
    connection: {
      application_name: options.application_name ?? "portico",
      ...(options.options && { options: options.options }),
      ...(options.timezone && { TimeZone: options.timezone }),
    },
    onnotice: () => {},
    ...overrides,
  } as ClientOptions);
  // Drizzle converts dates and JSON itself, and this tells the client to leave them to it.
  drizzle(client);
  return client;
}

/** Runs `work` on a connection of its own, outside every pool. */
export async function withClient<T>(target: ConnectionTarget, work: (sql: Sql) => Promise<T>): Promise<T> {
  const sql = openClient(target, { max: 1, max_lifetime: null });
  try {
    return await work(sql);
  } finally {
    await sql.end({ timeout: 1 });
  }
}

/** libpq's meaning of each `sslmode`, in Node's terms. */
export function tlsOptions({
  sslMode,
  options,
  servers,
}: ConnectionTarget): false | "prefer" | ConnectionOptions {
  if (sslMode === "disable" || servers[0]?.host.startsWith("/")) return false;
  const isOptional = sslMode === "allow" || sslMode === "prefer";
  // The driver cannot both fall back and take options. Whoever gave any of these expects TLS.
  const hasOptions = options.sslcert ?? options.sslrootcert ?? options.ssl_min_protocol_version;
  if (isOptional && !hasOptions) return "prefer";
  const ca = options.sslrootcert === "system" ? undefined : readTlsFile("sslrootcert", options.sslrootcert);
  return {
    ca,
    cert: readTlsFile("sslcert", options.sslcert),
    key: readTlsFile("sslkey", options.sslkey),
    crl: readTlsFile("sslcrl", options.sslcrl),
    passphrase: options.sslpassword,
    minVersion: options.ssl_min_protocol_version as SecureVersion | undefined,
    maxVersion: options.ssl_max_protocol_version as SecureVersion | undefined,
    rejectUnauthorized: sslMode.startsWith("verify") || ca !== undefined,
    ...(sslMode !== "verify-full" && { checkServerIdentity: () => undefined }),
  };
}

function readTlsFile(key: string, path: string | undefined): Buffer | undefined {
  try {
    return path === undefined ? undefined : readFileSync(path);
  } catch (error) {
    throw refuseString(
      `The file that ${key} names cannot be read on the portal's machine (${errorCode(error)}).`,
    );
  }
}
