import { describeError } from "../base/describe-error";
import { configErrors } from "../config/errors";
import type { Config } from "../config/load-config";
import { type ConnectionTarget, describeServers } from "./connection-strings/connection-target";
import { parseConnectionString } from "./connection-strings/parse-connection-string";

/** The configured strings, by name in lower case. A malformed one is refused with the setting that holds it. */
export function readHostStrings(config: Config): Map<string, string> {
  for (const { text, source } of config.connectionStrings.values()) {
    try {
      parseConnectionString(text);
    } catch (error) {
      throw configErrors.InvalidSetting(`${source}: ${describeError(error)}`);
    }
  }
  return new Map([...config.connectionStrings].map(([name, { text }]) => [name, text]));
}

export function embeddedString(target: ConnectionTarget): string {
  return `postgres://${target.user}:${target.password}@${describeServers(target)}/${target.database}?sslmode=disable`;
}
