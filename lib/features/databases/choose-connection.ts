import type { ConfigFile } from "../../foundation/config/config-file";
import { configErrors } from "../../foundation/config/errors";
import type { ResolvedConnection } from "../../sdk/connections";

export const defaultName = "Default";

export interface DatabaseGroup {
  readonly name: string;
  readonly usedByTenants: boolean;
}

/** By connection name in lower case. */
export type Groups = ReadonlyMap<string, DatabaseGroup>;

/** Looks a string up by its name in lower case. */
export type Strings = (name: string) => string | undefined;

export function indexGroups(databases: ConfigFile["databases"]): Groups {
  const groups = new Map<string, DatabaseGroup>();
  for (const [name, { connections, usedByTenants }] of Object.entries(databases)) {
    for (const connection of connections) {
      const other = groups.get(connection.toLowerCase())?.name ?? name;
      if (other !== name) {
        const message = `The connection "${connection}" is in two groups of "databases": "${other}" and "${name}". Leave it in one.`;
        throw configErrors.InvalidSetting(message);
      }
      groups.set(connection.toLowerCase(), { name, usedByTenants });
    }
  }
  return groups;
}

/** Tries the connection's name, its group, then Default: first in the tenant's strings, then in the host's. */
export function chooseConnection(
  name: string,
  groups: Groups,
  host: Strings,
  tenant?: Strings,
): ResolvedConnection {
  const group = groups.get(name.toLowerCase());
  const candidates = [
    ["tenant", tenant, [name, group?.usedByTenants ? group.name : "", defaultName]],
    ["host", host, [name, group?.name ?? "", defaultName]],
  ] as const;
  for (const [owner, strings, names] of candidates) {
    for (const each of names.filter(Boolean)) {
      const connectionString = strings?.(each.toLowerCase());
      if (connectionString?.trim()) return { connectionString, rule: `the ${owner}'s ${each}` };
    }
  }
  throw new Error("The host has no Default connection string.");
}
