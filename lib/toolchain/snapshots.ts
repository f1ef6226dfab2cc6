import { join } from "node:path";
import { z } from "zod";
import { readIfPresent } from "../foundation/base/files";
import type { Migration } from "../foundation/data/migrations/migration";
import { packageFiles } from "../kernel/packages/read-package";
import { parseJsonFile } from "../sdk/parse-json-file";

const snapshotSchema = z.looseObject({
  id: z.string(),
  enums: z.record(z.string(), z.unknown()).optional(),
  tables: z.record(z.string(), z.looseObject({ columns: z.record(z.string(), z.unknown()) })),
});

export interface History {
  /** The tables as the last generated migration leaves them. */
  readonly snapshot: z.output<typeof snapshotSchema> | undefined;
  /** The migrations after it, which were written by hand. */
  readonly later: readonly Migration[];
}

/** One snapshot for each generated migration, so that deleting a migration also reverts to the previous snapshot. */
export const snapshotName = (migration: string): string =>
  join(packageFiles.migrations, "meta", `${migration}.json`);

export async function readHistory(folder: string, migrations: readonly Migration[]): Promise<History> {
  for (const [index, { name }] of [...migrations.entries()].reverse()) {
    const bytes = await readIfPresent(join(folder, snapshotName(name)));
    if (bytes)
      return {
        snapshot: parseJsonFile(snapshotName(name), bytes, snapshotSchema),
        later: migrations.slice(index + 1),
      };
  }
  return { snapshot: undefined, later: migrations };
}
