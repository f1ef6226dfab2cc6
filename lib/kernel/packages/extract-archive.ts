import { promisify } from "node:util";
import { gunzip } from "node:zlib";
import { Parser, type ReadEntry } from "tar";
import { errorCode } from "../../foundation/base/describe-error";
import { packageErrors } from "./errors";

export type Files = ReadonlyMap<string, Buffer>;

const megabyte = 1024 * 1024;

export const packageLimits = {
  archiveBytes: 20 * megabyte,
  unpackedBytes: 100 * megabyte,
  files: 2000,
} as const;

export function checkArchiveSize(bytes: number): void {
  if (bytes <= packageLimits.archiveBytes) return;
  const message = "The package is larger than the limit of 20 MB. Leave out what the module does not need.";
  throw packageErrors.PackageTooLarge(message);
}

const truncated = "The archive is truncated or damaged. Download or pack it again.";

/** Reads a tarball into memory, by path below its top folder. Nothing touches the disk. */
export async function extractArchive(archive: Buffer): Promise<Files> {
  checkArchiveSize(archive.length);
  const entries = await readEntries(await inflate(archive));
  const [top, ...others] = new Set([...entries.keys()].map((path) => path.split("/")[0]));
  const hasTopFolder = top !== undefined && others.length === 0 && !entries.has(top);
  const files = new Map(
    [...entries].map(([path, bytes]) => [hasTopFolder ? path.slice(top.length + 1) : path, bytes]),
  );
  for (const path of files.keys()) {
    const parts = path.split("/");
    const clash = parts.slice(0, -1).findIndex((_, index) => files.has(parts.slice(0, index + 1).join("/")));
    if (clash !== -1)
      throw packageErrors.InvalidPackage(`The archive holds "${parts[clash]}" as both a file and a folder.`);
  }
  return files;
}

async function inflate(archive: Buffer): Promise<Buffer> {
  let tar = archive;
  try {
    if (archive[0] === 0x1f && archive[1] === 0x8b) {
      tar = await promisify(gunzip)(archive, { maxOutputLength: packageLimits.unpackedBytes });
    }
  } catch (error) {
    if (errorCode(error) !== "ERR_BUFFER_TOO_LARGE") throw packageErrors.InvalidPackage(truncated);
    throw packageErrors.PackageTooLarge("The package unpacks to more than the limit of 100 MB.");
  }
  // The parser would inflate a second layer by itself, past the limit.
  const isPlain = tar[0] !== 0x1f && tar[0] !== 0x28;
  if (isPlain && tar.toString("latin1", 257, 262) === "ustar") return tar;
  const what = archive.toString("latin1", 0, 2) === "PK" ? "a zip file" : "not an archive";
  throw packageErrors.InvalidPackage(
    `This is ${what}. A module is the .tgz file that "portico module pack" writes.`,
  );
}

function readEntries(tar: Buffer): Promise<Map<string, Buffer>> {
  return new Promise((resolve, reject) => {
    const files = new Map<string, Buffer>();
    const seen = new Set<string>();
    const accept = (entry: ReadEntry): void => {
      const path = checkEntry(entry);
      // macOS adds a "._" twin of each file, and Finder a .DS_Store.
      if (entry.type === "Directory" || /(^|\/)(\._[^/]*|\.DS_Store)$/.test(path)) return;
      if (seen.has(path.toLowerCase()))
        throw packageErrors.InvalidPackage(`The archive holds "${path}" twice.`);
      if (seen.add(path.toLowerCase()).size > packageLimits.files) {
        throw packageErrors.InvalidPackage(
          `The package has more than the limit of ${packageLimits.files} files.`,
        );
      }
      const chunks: Buffer[] = [];
      entry.on("data", (chunk) => chunks.push(chunk)).on("end", () => files.set(path, Buffer.concat(chunks)));
    };
    const parser = new Parser({ strict: true });
    parser.on("entry", (entry: ReadEntry) => {
      try {
        accept(entry);
        entry.resume();
      } catch (error) {
        reject(error);
      }
    });
    parser.on("error", () => reject(packageErrors.InvalidPackage(truncated)));
    parser.on("end", () => resolve(files));
    parser.end(tar);
  });
}

function checkEntry({ path, type }: ReadEntry): string {
  const parts = path.split("/").filter((part) => part !== "" && part !== ".");
  const shown = JSON.stringify(path.slice(0, 200));
  if (path.startsWith("/") || /[\\:\0]/.test(path) || parts.includes("..")) {
    throw packageErrors.InvalidPackage(
      `The path ${shown} leaves the module's folder. Pack the module again.`,
    );
  }
  if (Buffer.byteLength(path) > 240)
    throw packageErrors.InvalidPackage(`The path ${shown} is longer than the limit of 240 bytes.`);
  if (type !== "File" && type !== "OldFile" && type !== "Directory") {
    throw packageErrors.InvalidPackage(
      `${shown} is a link or a special file. A package holds only ordinary files.`,
    );
  }
  return parts.join("/");
}
