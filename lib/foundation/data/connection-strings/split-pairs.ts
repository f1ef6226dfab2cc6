import { connectionStringErrors } from "./errors";
import { exampleString } from "./example-string";

export type Pair = readonly [key: string, value: string];

const otherDatabases: Record<string, string> = {
  mysql: "MySQL",
  mariadb: "MariaDB",
  mongodb: "MongoDB",
  sqlserver: "SQL Server",
  mssql: "SQL Server",
  oracle: "Oracle",
  redis: "Redis",
  sqlite: "SQLite",
};

/** Turns a URL, a libpq string or an Npgsql string into its keys and values. */
export function splitPairs(pasted: string): Pair[] {
  const text = unwrap(pasted.trim());
  const [prefix, scheme] = /^(?:jdbc:)?([a-z][a-z0-9]*)(?:\+\w+)?:\/\//i.exec(text) ?? [];
  if (prefix && scheme) {
    if (/^postgres(ql)?$/i.test(scheme)) return splitUrl(text.slice(prefix.length), /^jdbc:/i.test(prefix));
    const kind = otherDatabases[scheme.toLowerCase()] ?? `"${scheme}"`;
    throw connectionStringErrors.InvalidConnectionString(
      `This is a ${kind} address, for another kind of database. PostgreSQL is needed: ${exampleString}`,
    );
  }
  if (!/^[a-z][\w ]*=/i.test(text)) {
    throw connectionStringErrors.InvalidConnectionString(
      `This is not a connection string. Write it like ${exampleString}`,
    );
  }
  // In both forms the first value may hold anything, so what follows it tells them apart.
  const isLibpq = /^\w+\s*=\s*('(\\.|[^'\\])*'|[^\s;']*)\s+\w+\s*=/.test(text);
  return isLibpq ? splitLibpq(text) : splitNpgsql(text);
}

/** Takes off what comes along from a .env file or a provider's "connect" panel. */
function unwrap(text: string): string {
  const inner =
    /^psql\s+(?:-d\s+)?(.+)$/s.exec(text)?.[1] ??
    /^(?:export\s+)?[A-Za-z_]\w*\s*=\s*(["']?(?:jdbc:)?[a-z+]+:\/\/.+)$/s.exec(text)?.[1] ??
    /^(?:export\s+)?(?:\w*_URL|ConnectionStrings__\w+)\s*=\s*(.+)$/is.exec(text)?.[1] ??
    /^["“](.*)["”];?$/s.exec(text)?.[1] ??
    /^['‘](.*)['’];?$/s.exec(text)?.[1];
  return inner === undefined ? text : unwrap(inner.trim());
}

function splitUrl(rest: string, isJdbc: boolean): Pair[] {
  // People paste passwords with a raw "@", "/", "?" or "#", so the user part ends at the last "@"
  // that is not inside the options.
  const optionsStart = rest.search(/\?\w+=/);
  const at = rest.lastIndexOf("@", optionsStart === -1 ? undefined : optionsStart);
  const [user = "", ...password] = rest.slice(0, Math.max(at, 0)).split(":");
  const [, servers = "", database = "", query = ""] =
    /^([^/?]*)\/?([^?]*)\??(.*)$/s.exec(rest.slice(at + 1)) ?? [];
  const options = query
    .split("&")
    .filter(Boolean)
    .map((option): Pair => {
      const [key = "", ...value] = (isJdbc ? option.replaceAll("+", " ") : option).split("=");
      return [decode(key), decode(value.join("="))];
    });
  return [
    ["host", decode(servers)],
    ["user", decode(user)],
    ["password", decode(password.join(":"))],
    ["dbname", decode(database.replace(/\/$/, ""))],
    ...options,
  ];
}

/** A "%" that starts no escape was meant literally. */
function decode(text: string): string {
  try {
    return decodeURIComponent(text);
  } catch {
    return text;
  }
}

function splitLibpq(text: string): Pair[] {
  const pair = /\s*(\w+)\s*=\s*(?:'((?:\\.|[^'\\])*)'|(?!')((?:\\.|[^\s\\])*))(?=\s|$)/sy;
  return scan(text, pair, "a space", ([, key = "", quoted, bare]) => [
    key,
    (quoted ?? bare ?? "").replace(/\\(.)/gs, "$1"),
  ]);
}

function splitNpgsql(text: string): Pair[] {
  const pair =
    /[\s;]*([a-z][\w ]*)=\s*(?:"((?:""|[^"])*)"\s*|'((?:''|[^'])*)'\s*|(?!["'\s])([^;]*))(?:;[\s;]*|$)/iy;
  return scan(text, pair, "a semicolon", ([, key = "", double, single, bare = ""]) => [
    key.trim(),
    double?.replaceAll('""', '"') ?? single?.replaceAll("''", "'") ?? bare.trim(),
  ]);
}

function scan(text: string, pattern: RegExp, separator: string, read: (match: string[]) => Pair): Pair[] {
  const pairs: Pair[] = [];
  while (pattern.lastIndex < text.length) {
    const position = pattern.lastIndex;
    const match = pattern.exec(text);
    if (!match) {
      throw connectionStringErrors.InvalidConnectionString(
        `The connection string cannot be read from character ${position + 1}. Close any open quote, and put quotes around a value that holds ${separator}.`,
      );
    }
    pairs.push(read(match));
  }
  return pairs;
}
