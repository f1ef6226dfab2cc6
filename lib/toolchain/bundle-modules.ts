import { mkdir, readdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { authoredManifestSchema, buildModule } from "./build-module";
import { packFiles } from "./pack-files";

/** A step of the portal's own build: packs the first-party modules, and writes the manifest's JSON Schema. */
export async function bundleModules(sources: string, dist: string): Promise<void> {
  await mkdir(join(dist, "modules"));
  for (const name of await readdir(sources)) {
    const { manifest, files, warnings } = await buildModule(join(sources, name));
    if (warnings.length > 0) throw new Error(`${name}: ${warnings.join(" ")}`);
    await writeFile(join(dist, "modules", `${manifest.id}-${manifest.version}.tgz`), packFiles(files));
  }
  await writeFile(
    join(dist, "manifest.schema.json"),
    JSON.stringify(z.toJSONSchema(authoredManifestSchema, { io: "input" }), null, 2),
  );
}
