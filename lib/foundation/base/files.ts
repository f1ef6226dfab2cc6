import { randomUUID } from "node:crypto";
import { readFile, rename, writeFile } from "node:fs/promises";
import { errorCode } from "./describe-error";

export async function readIfPresent(path: string): Promise<Buffer | undefined> {
  try {
    return await readFile(path);
  } catch (error) {
    if (errorCode(error) === "ENOENT" || errorCode(error) === "ENOTDIR") return undefined;
    throw error;
  }
}

/** A reader, or a start after a crash, sees the whole file or none. Only the owner can read it. */
export async function writePrivateFile(path: string, content: string): Promise<void> {
  const draft = `${path}.${randomUUID()}`;
  await writeFile(draft, content, { mode: 0o600, flush: true });
  await rename(draft, path);
}

/** A value that is generated once and then kept. */
export async function keepInFile(path: string, generate: () => string): Promise<string> {
  const kept = (await readIfPresent(path))?.toString().trim();
  if (kept) return kept;
  const value = generate();
  await writePrivateFile(path, `${value}\n`);
  return value;
}
