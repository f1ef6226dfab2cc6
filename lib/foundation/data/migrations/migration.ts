import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { commonErrors } from "../../../sdk/common-errors";
import { decodeFile } from "../../../sdk/decode-text";
import { errorCode } from "../../base/describe-error";
import { sha256 } from "../../base/sha256";

export interface Migration {
  /** The file's name without `.sql`. Migrations run in the order of their names. */
  readonly name: string;
  readonly sql: string;
  /** Of the decoded text, so that a checkout with other line ends is not a changed migration. */
  readonly hash: string;
  /** Replacement SQL for databases that have not yet applied this migration. Unlike `sql`, it may change later. */
  readonly mend?: string;
}

/** Below the folder of migrations. A file there has the name of the migration that it stands in for. */
export const mendsFolder = "mends";

/** The names are paths below the folder of migrations. */
export function toMigrations(files: Iterable<readonly [fileName: string, bytes: Uint8Array]>): Migration[] {
  const all = new Map(files);
  const read = (fileName: string): string | undefined => {
    const bytes = all.get(fileName);
    return bytes && decodeFile(fileName, bytes);
  };
  return [...all.keys()]
    .filter((fileName) => /^[^/]+\.sql$/.test(fileName))
    .map((fileName) => {
      const sql = read(fileName) ?? "";
      const mend = read(`${mendsFolder}/${fileName}`);
      const migration = { name: fileName.slice(0, -".sql".length), sql, hash: sha256(sql.trim()) };
      return mend === undefined ? migration : { ...migration, mend };
    })
    .sort((a, b) => compareNames(a.name, b.name));
}

export function compareNames(a: string, b: string): number {
  return a.localeCompare(b, "en", { numeric: true });
}

/** A missing folder has no migrations. */
export async function readMigrations(folder: string): Promise<Migration[]> {
  const [names, mends] = await Promise.all([listSqlFiles(folder), listSqlFiles(join(folder, mendsFolder))]);
  const stray = mends.find((name) => !names.includes(name));
  if (stray)
    throw commonErrors.InvalidFile(
      `${mendsFolder}/${stray} mends no migration. Give it the name of the one that it stands in for.`,
    );
  const paths = [...names, ...mends.map((name) => `${mendsFolder}/${name}`)];
  return toMigrations(
    await Promise.all(paths.map(async (path) => [path, await readFile(join(folder, path))] as const)),
  );
}

async function listSqlFiles(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch((error: unknown) => {
    if (errorCode(error) === "ENOENT") return [];
    throw error;
  });
  return names.filter((name) => name.endsWith(".sql"));
}
