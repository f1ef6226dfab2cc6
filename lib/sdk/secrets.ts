import { defineToken, type KeyableToken } from "./services";

/** Values that a tenant names itself, such as API keys. They are encrypted, and a change does not wait for a commit. */
export interface SecretStore {
  list(): Promise<{ name: string; updatedAt: Date }[]>;
  /** Those of the names that exist. Keep the values from logs, errors and the browser. */
  read(names: readonly string[]): Promise<Map<string, string>>;
  /** A tenant can have 200 in a module, each of up to 16,000 characters. */
  set(name: string, value: string): Promise<void>;
  remove(name: string): Promise<void>;
}

/** Ask for it under the module's id: `secretStore.keyed("billing")`. */
export const secretStore: KeyableToken<SecretStore> = defineToken("portico.secret-store");
