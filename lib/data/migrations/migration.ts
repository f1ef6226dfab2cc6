import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { decodeText } from "../../base/decode-text";
import { errorCode } from "../../base/describe-error";
import { sha256 } from "../../base/sha256";
import { PorticoError } from "../../sdk/portico-error";

export interface Migration {
  /** The file's name without `.sql`. Migrations run in the order of their names. */
  readonly name: string;
  readonly sql: string;
  /** Of the decoded text, so that a checkout with other line ends is not a changed migration. */
  readonly hash: string;
}

export function toMigrations(files: Iterable<readonly [fileName: string, bytes: Uint8Array]>): Migration[] {
  return [...files]
    .filter(([fileName]) => /^[^/]+\.sql$/.test(fileName))
    .map(([fileName, bytes]) => {
      const sql = decodeText(
        bytes,
        (line, problem) => new PorticoError("invalid", "InvalidFile", `${fileName}:${line}: ${problem}`),
      );
      return { name: fileName.slice(0, -".sql".length), sql, hash: sha256(sql.trim()) };
    })
    .sort((a, b) => a.name.localeCompare(b.name, "en", { numeric: true }));
}

/** A missing folder has no migrations. */
export async function readMigrations(folder: string): Promise<Migration[]> {
  const names = await readdir(folder).catch((error: unknown) => {
    if (errorCode(error) === "ENOENT") return [];
    throw error;
  });
  const sqlNames = names.filter((name) => name.endsWith(".sql"));
  return toMigrations(
    await Promise.all(sqlNames.map(async (name) => [name, await readFile(join(folder, name))] as const)),
  );
}
