export const scriptLimits = {
  ms: 1000,
  megabytes: 32,
  depth: 200,
  resultLength: 256 * 1024,
  resultsLength: 1024 * 1024,
};

export interface ScriptTask {
  /** Each is evaluated by itself, and gives text. */
  readonly sources: readonly string[];
  /** What they have as the global `scope`. Without it they are only compiled. */
  readonly scope?: string;
}

export type ScriptResult = { readonly json: string } | { readonly error: string };
