import type { ConnectionTarget } from "./connection-strings/connection-target";

/** What decides how a value is read, printed or compared, as `current_setting` spells it. */
const pinned = {
  client_encoding: "UTF8",
  DateStyle: "ISO, MDY",
  IntervalStyle: "postgres",
  timezone_abbreviations: "Default",
  extra_float_digits: "1",
  bytea_output: "hex",
  xmlbinary: "base64",
  xmloption: "content",
  lc_monetary: "C",
  lc_numeric: "C",
  lc_time: "C",
  default_text_search_config: "pg_catalog.english",
  standard_conforming_strings: "on",
  array_nulls: "on",
  transform_null_equals: "off",
  quote_all_identifiers: "off",
  gin_fuzzy_search_limit: "0",
  row_security: "on",
};

/** UTC, unless the connection string itself names a zone. */
export function timeZoneOf({ options }: ConnectionTarget): string {
  return options.timezone ?? /(?:-c\s*|--)timezone=(\S+)/i.exec(options.options ?? "")?.[1] ?? "UTC";
}

/** All that the portal's own tables depend on. Poolers refuse most other settings at the start of a session. */
export function startupSettings(target: ConnectionTarget): Record<string, string> {
  return { DateStyle: pinned.DateStyle, TimeZone: timeZoneOf(target) };
}

/**
 * An expression that gives the settings their values, whatever the server, the database or the role has.
 * Through a pooler only a transaction is sure to stay on one session, so each transaction does this.
 * `timeZone` is SQL, such as a parameter.
 */
export function pinSettings(timeZone: string, scope: "transaction" | "session" = "transaction"): string {
  const entries = [
    ...Object.entries(pinned).map(([name, value]) => [name, `'${value}'`]),
    ["TimeZone", timeZone],
  ];
  // Reading a setting costs far less than setting it.
  const changes = entries.map(
    ([name, value]) =>
      `case when current_setting('${name}') <> ${value} then set_config('${name}', ${value}, ${scope === "transaction"}) end`,
  );
  return `num_nulls(${changes.join(", ")})`;
}
