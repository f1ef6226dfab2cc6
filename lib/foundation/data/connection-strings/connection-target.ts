import { sha256 } from "../../base/sha256";

export const sslModes = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"] as const;

export type SslMode = (typeof sslModes)[number];

/** A parsed connection string. It holds the password, so only `describeTarget` may be shown. */
export interface ConnectionTarget {
  /** Tried in order. A host that starts with "/" is a socket's folder. */
  readonly servers: readonly { readonly host: string; readonly port: number }[];
  readonly database: string;
  readonly user: string;
  readonly password: string;
  readonly sslMode: SslMode;
  readonly options: Readonly<Partial<Record<ConnectionOption, string>>>;
}

/** The honoured options, by their libpq names. */
export type ConnectionOption =
  | "sslrootcert"
  | "sslcert"
  | "sslkey"
  | "sslpassword"
  | "sslcrl"
  | "sslnegotiation"
  | "ssl_min_protocol_version"
  | "ssl_max_protocol_version"
  | "channel_binding"
  | "require_auth"
  | "target_session_attrs"
  | "connect_timeout"
  | "application_name"
  | "options"
  | "timezone"
  | "pgbouncer";

export function describeServers({ servers }: ConnectionTarget): string {
  return servers.map(({ host, port }) => `${host.includes(":") ? `[${host}]` : host}:${port}`).join(",");
}

/** Names the database and nothing secret. Strings that differ only in credentials give the same name. */
export function describeTarget(target: ConnectionTarget): string {
  return `${describeServers(target)}/${target.database}`;
}

const fingerprints = new WeakMap<ConnectionTarget, string>();

/** Equal for targets whose connections are interchangeable. */
export function fingerprintOf(target: ConnectionTarget): string {
  const fingerprint = fingerprints.get(target) ?? sha256(JSON.stringify(target));
  fingerprints.set(target, fingerprint);
  return fingerprint;
}
