import { sha256 } from "../../foundation/base/sha256";
import { type Migration, toMigrations } from "../../foundation/data/migrations/migration";
import { decodeText } from "../../sdk/decode-text";
import { parseJsonFile } from "../../sdk/parse-json-file";
import { packageErrors } from "./errors";
import { extractArchive, type Files } from "./extract-archive";
import { type Manifest, manifestSchema } from "./manifest";
import { type Outline, outlineSchema } from "./outline";
import { verifySignature } from "./signature";

/** The files of a package that mean something to the portal. */
export const packageFiles = {
  manifest: "manifest.json",
  outline: "outline.json",
  signature: "signature.json",
  server: "server.js",
  client: "client.js",
  styles: "styles.css",
  migrations: "migrations",
} as const;

export interface ModulePackage {
  readonly manifest: Manifest;
  readonly outline: Outline;
  readonly readme: string | null;
  readonly files: Files;
  readonly digest: string;
  /** The public key whose signature has been verified. */
  readonly signer: string | null;
}

const maxReadmeLength = 200_000;

/** Checks a package without running any of it. */
export async function readPackage(archive: Buffer): Promise<ModulePackage> {
  const files = await extractArchive(archive);
  const required = (name: string): Buffer => {
    const bytes = files.get(name);
    if (!bytes)
      throw packageErrors.InvalidPackage(`The package has no ${name}. Make it with "portico module pack".`);
    return bytes;
  };
  const digest = digestOf(files);
  const signature = files.get(packageFiles.signature);
  const signer = signature ? verifySignature(packageFiles.signature, signature, digest) : null;
  const manifest = parseJsonFile(packageFiles.manifest, required(packageFiles.manifest), manifestSchema);
  required(packageFiles.server);
  const declared = parseJsonFile(
    packageFiles.outline,
    files.get(packageFiles.outline) ?? Buffer.from("{}"),
    outlineSchema,
  );
  const outline = { ...declared, migrations: migrationsIn(files).map(({ name }) => name) };
  const readme = [...files].find(([path]) => path.toLowerCase() === "readme.md")?.[1];
  const text = readme && decodeText(readme).replaceAll("\0", "").slice(0, maxReadmeLength);
  return { manifest, outline, readme: text?.trim() ? text : null, files, digest, signer };
}

export function migrationsIn(files: Files): Migration[] {
  const prefix = `${packageFiles.migrations}/`;
  return toMigrations(
    [...files].flatMap(([path, bytes]) =>
      path.startsWith(prefix) ? [[path.slice(prefix.length), bytes] as const] : [],
    ),
  );
}

/** Of the paths and contents alone, so that packing the same files again gives the same package. */
export function digestOf(files: Files): string {
  const paths = [...files.keys()].filter((path) => path !== packageFiles.signature).sort();
  return sha256(JSON.stringify(paths.map((path) => [path, sha256(files.get(path) as Buffer)])));
}
