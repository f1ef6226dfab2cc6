import { type ExecFileOptions, execFile } from "node:child_process";

import { promisify } from "node:util";

/** Fails with all that the program printed. */
export const runProgram = (command: string, args: string[], options: ExecFileOptions) =>
  promisify(execFile)(command, args, { maxBuffer: 2 ** 26, ...options, encoding: "utf8" }).catch((error) =>
    Promise.reject(new Error(error.stdout + error.stderr)),
  );

export const typeCheck = (cwd: string) => runProgram("npm", ["run", "check"], { cwd });
