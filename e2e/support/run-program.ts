import { type ExecFileOptions, execFile } from "node:child_process";
import { join } from "node:path";
import { promisify } from "node:util";
import { portalRoot } from "../../lib/base/portal-package";

/** Fails with all that the program printed. */
export const runProgram = (command: string, args: string[], options: ExecFileOptions) =>
  promisify(execFile)(command, args, { maxBuffer: 2 ** 26, ...options, encoding: "utf8" }).catch((error) =>
    Promise.reject(new Error(error.stdout + error.stderr)),
  );

export const typeCheck = (cwd: string) =>
  runProgram(process.execPath, [join(portalRoot, "node_modules/typescript/bin/tsc")], { cwd });
