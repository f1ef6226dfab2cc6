import { type ConnectionTarget, type SslMode, sslModes } from "./connection-target";
import { connectionStringErrors } from "./errors";
import { exampleString } from "./example-string";
import {
  honouredKeys,
  ignoredKeys,
  type KnownKey,
  normaliseKey,
  sqlServerKeys,
  unsupportedKeys,
} from "./known-keys";
import { type Pair, splitPairs } from "./split-pairs";

type Values = Partial<Record<KnownKey, string>>;

const maxLength = 4096;
const maxNameBytes = 63;
const placeholder =
  /^(\[[\w -]*pass[\w -]*\]|<[\w -]*pass[\w -]*>|\$?\{[\w -]*pass[\w -]*\}|your[_-]password)$/i;

const choices: Partial<Record<KnownKey, readonly string[]>> = {
  sslmode: sslModes,
  sslnegotiation: ["postgres", "direct"],
  channel_binding: ["disable", "prefer", "require"],
  target_session_attrs: [
    "any",
    "read-write",
    "read-only",
    "primary",
    "standby",
    "prefer-standby",
    "prefer-primary",
  ],
  ssl_min_protocol_version: ["TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"],
  ssl_max_protocol_version: ["TLSv1", "TLSv1.1", "TLSv1.2", "TLSv1.3"],
};

/** Reads a connection string as people paste it. Nothing is filled in from `PG*` variables. */
export function parseConnectionString(text: string): ConnectionTarget {
  if (text.length > maxLength)
    throw connectionStringErrors.InvalidConnectionString(
      `A connection string can have at most ${maxLength} characters.`,
    );
  const {
    host,
    hostaddr,
    port,
    dbname,
    user,
    password = "",
    sslmode,
    ssl,
    requiressl,
    ...options
  } = readValues(splitPairs(text));
  if (placeholder.test(password)) {
    throw connectionStringErrors.InvalidConnectionString(
      "The password placeholder is still there. Replace it, brackets included, with the real password.",
    );
  }
  const hosts = hostaddr ?? host;
  if (!hosts)
    throw connectionStringErrors.InvalidConnectionString(`No host is named. Write it like ${exampleString}`);
  const servers = readServers(hosts, port);
  if (!dbname)
    throw connectionStringErrors.InvalidConnectionString(
      `No database is named. Add it, as in ${exampleString}`,
    );
  if (Buffer.byteLength(dbname) > maxNameBytes) {
    throw connectionStringErrors.InvalidConnectionString(
      `The database's name is longer than PostgreSQL's limit of ${maxNameBytes} bytes.`,
    );
  }
  if (!user)
    throw connectionStringErrors.InvalidConnectionString(`No user is named. Add one, as in ${exampleString}`);
  if (options.connect_timeout && !/^\d+$/.test(options.connect_timeout)) {
    throw connectionStringErrors.InvalidConnectionString(
      "The connection timeout is not a number of seconds.",
    );
  }
  const sslMode = (sslmode ?? impliedSslMode({ ssl, requiressl, ...options })) as SslMode;
  if (options.sslrootcert === "system" && sslMode !== "verify-full") {
    throw connectionStringErrors.InvalidConnectionString("sslrootcert=system needs sslmode=verify-full.");
  }
  if (hostaddr && host && sslMode === "verify-full") {
    throw connectionStringErrors.InvalidConnectionString(
      "hostaddr cannot be combined with sslmode=verify-full. Give the host alone.",
    );
  }
  return { servers, database: dbname, user, password, sslMode, options };
}

function readValues(pairs: readonly Pair[]): Values {
  if (pairs.some(([key]) => sqlServerKeys.has(normaliseKey(key)))) {
    throw connectionStringErrors.InvalidConnectionString(
      `This is a SQL Server connection string. PostgreSQL is needed: ${exampleString}`,
    );
  }
  const values: Values = {};
  let followsPassword = false;
  for (const [spelling, value] of pairs) {
    if (value.includes("\0"))
      throw connectionStringErrors.InvalidConnectionString("The connection string holds a NUL character.");
    const key = honouredKeys.get(normaliseKey(spelling));
    if (key && value) values[key] = choose(key, value);
    if (!key) checkUnused(spelling, value, followsPassword);
    followsPassword = key === "password";
  }
  return values;
}

function checkUnused(spelling: string, value: string, followsPassword: boolean): void {
  const key = normaliseKey(spelling);
  const unsupported = unsupportedKeys.get(key);
  if (ignoredKeys.has(key) || unsupported?.harmless.includes(value.toLowerCase())) return;
  if (unsupported)
    throw connectionStringErrors.InvalidConnectionString(
      `The key "${spelling}" is not supported. ${unsupported.remedy}`,
    );
  // What looks like a key here may be the rest of a password that lacks its quotes.
  throw connectionStringErrors.InvalidConnectionString(
    followsPassword
      ? "There is an unknown key after the password. Check its spelling, or put quotes around a password that holds a space or a semicolon."
      : `Unknown key "${spelling}". Check its spelling, or remove it.`,
  );
}

function choose(key: KnownKey, value: string): string {
  const allowed = choices[key];
  if (!allowed) return value;
  const choice = allowed.find((each) => normaliseKey(each) === normaliseKey(value));
  if (!choice)
    throw connectionStringErrors.InvalidConnectionString(`${key} must be one of ${allowed.join(", ")}.`);
  return choice;
}

function impliedSslMode({ ssl, requiressl, sslrootcert }: Values): SslMode {
  if (sslrootcert === "system") return "verify-full";
  if (requiressl === "1") return "require";
  if (ssl === undefined) return "prefer";
  return /^(false|0)$/i.test(ssl) ? "disable" : "require";
}

function readServers(hosts: string, ports = "5432"): ConnectionTarget["servers"] {
  const portList = ports.split(",");
  return hosts.split(",").map((entry, index) => {
    const server = entry.trim();
    const [, host = server, ownPort] =
      /^\[(.+)\](?::(.*))?$/.exec(server) ?? /^([^:]*):([^:]*)$/.exec(server) ?? [];
    const port = (ownPort || (portList[index] ?? portList[0] ?? "")).trim();
    if (!/^\d+$/.test(port))
      throw connectionStringErrors.InvalidConnectionString(
        "The port is not a number. PostgreSQL's usual one is 5432.",
      );
    if (Number(port) < 1 || Number(port) > 65535)
      throw connectionStringErrors.InvalidConnectionString("The port must be from 1 to 65535.");
    if (host.startsWith("/")) return { host, port: Number(port) };
    if (!/^[\p{L}\p{N}._:%-]+$/u.test(host))
      throw connectionStringErrors.InvalidConnectionString("The host is not a valid name or address.");
    return { host: host.toLowerCase(), port: Number(port) };
  });
}
