import { randomBytes, randomUUID } from "node:crypto";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { PorticoError } from "../../sdk/portico-error";
import { commandLineOf } from "../base/command-line-of";
import { describeError, errorCode } from "../base/describe-error";
import { keepInFile, readIfPresent } from "../base/files";
import { configErrors } from "./errors";
import type { Config } from "./load-config";

export interface DataFolder {
  /** Stays the same across restarts, so that a node can tell its own leftovers from a peer's work. */
  readonly nodeId: string;
  release(): Promise<void>;
}

/** Creates the data folder if need be, and claims it for this process. */
export async function claimDataFolder(path: string): Promise<DataFolder> {
  const lockFile = join(path, "portal.lock");
  try {
    await mkdir(path, { recursive: true, mode: 0o700 });
    await lock(lockFile, path);
  } catch (cause) {
    if (PorticoError.is(cause)) throw cause;
    throw configErrors.DataFolderUnusable({ path, reason: describeError(cause) });
  }
  return {
    nodeId: await keepInFile(join(path, "node-id"), randomUUID),
    release: () => rm(lockFile, { force: true }),
  };
}

export async function findSecret(config: Config): Promise<string | undefined> {
  return config.secret ?? (await readIfPresent(join(config.dataDir, "secret")))?.toString().trim();
}

/** Returns the configured root secret, or the one in the data folder, which is generated on first use. */
export async function loadSecret(config: Config): Promise<string> {
  return (
    config.secret ?? keepInFile(join(config.dataDir, "secret"), () => randomBytes(32).toString("base64url"))
  );
}

async function lock(lockFile: string, folder: string): Promise<void> {
  try {
    await writeFile(lockFile, `${process.pid}\n${commandLineOf(process.pid)}`, { flag: "wx" });
  } catch (error) {
    if (errorCode(error) !== "EEXIST") throw error;
    const [pid, ...command] = String((await readIfPresent(lockFile)) ?? "").split("\n");
    const running = Number(pid) === process.pid ? "" : commandLineOf(Number(pid));
    if (running && running === command.join("\n")) {
      throw configErrors.DataFolderInUse({ pid: String(pid), folder });
    }
    await rm(lockFile, { force: true });
    await lock(lockFile, folder);
  }
}
