import { defineToken, type Token } from "./services";

export interface ResolvedConnection {
  readonly connectionString: string;
  /** Why this one was chosen, as administrators will read it: `the tenant's Default`. */
  readonly rule: string;
}

export interface ConnectionResolver {
  /** The string that the current tenant uses for a connection name. */
  resolve(name: string): Promise<ResolvedConnection>;
}

/** Decides where data goes. Replace or wrap it to decide otherwise; it must not query a module's database. */
export const connectionResolver: Token<ConnectionResolver> = defineToken("portico.connection-resolver");

/** Host strings given in code, by name. The environment and the config file override them. */
export const hostConnectionStrings: Token<Readonly<Record<string, string>>> = defineToken(
  "portico.host-connection-strings",
);
