import { defineToken, type Token } from "./services";

/**
 * Runs JavaScript that a tenant wrote, off the main thread and with no access to the portal or the network.
 * One call has a second and 32 MB for all of its bodies, and waits for its tenant's turn.
 */
export interface ScriptRunner {
  /** Each is a function's body, which is given copies of `scope`'s values by name. Throws `ScriptFailed`. */
  run(bodies: readonly string[], scope: Readonly<Record<string, unknown>>): Promise<unknown[]>;
  /** For each body, why it does not compile. None of it runs. */
  check(bodies: readonly string[]): Promise<(string | undefined)[]>;
}

export const scriptRunner: Token<ScriptRunner> = defineToken("portico.script-runner");
