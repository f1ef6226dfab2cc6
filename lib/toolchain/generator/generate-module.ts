import { existsSync } from "node:fs";
import { appendFile, readFile } from "node:fs/promises";
import { basename, join } from "node:path";
import { format } from "prettier";
import { z } from "zod";
import { readIfPresent } from "../../foundation/base/files";
import { sha256 } from "../../foundation/base/sha256";
import { decodeText } from "../../sdk/decode-text";
import { parseJsonFile } from "../../sdk/parse-json-file";
import { readManifest } from "../build-module";
import { tablesIn } from "../check-tables";
import { toolchainErrors } from "../errors";
import { generateMigration } from "../generate-migration";
import { readSchemas } from "../read-schemas";
import { writeBelow } from "../write-below";
import { actionsFile, componentFile, lines, schemaFile, serviceFile } from "./data-files";
import { readEntities } from "./entities";
import { listFile, pagesFile } from "./page-files";

/** Records each generated file's hash. A file whose hash differs has been edited by the author. */
const ledgerName = ".generated.json";

export async function generateModule(
  descriptionFile: string,
  folder: string,
): Promise<{ written: string[]; kept: string[] }> {
  const { id } = await readManifest(folder);
  const entities = readEntities(basename(descriptionFile), await readFile(descriptionFile));
  const files = new Map<string, string>();
  if (!existsSync(join(folder, "src", "schema.ts"))) {
    files.set(
      "src/schema.ts",
      lines(
        'import { defineDatabase } from "portico-portal/sdk";',
        "",
        `export const database = defineDatabase({ moduleId: "${id}" });`,
      ),
    );
  }
  for (const entity of entities) {
    const sources = {
      "schema.ts": schemaFile(entity),
      "service.ts": serviceFile(entity, id),
      "actions.ts": actionsFile(entity),
      "list.tsx": listFile(entity, id),
      "pages.tsx": pagesFile(entity, id),
      "component.ts": componentFile(entity),
    };
    for (const [name, source] of Object.entries(sources))
      files.set(
        `src/${entity.many.kebab}/${name}`,
        await format(source, { filepath: name, printWidth: 110 }),
      );
  }
  files.set(
    "src/entities.ts",
    lines(entities.map(({ many }) => `export * from "./${many.kebab}/component";`)),
  );

  const others = existsSync(join(folder, "src"))
    ? tablesIn(await readSchemas(folder, id, [...files.keys()]))
    : [];
  const clash = entities.find(({ many }) => others.some(({ name }) => name === many.snake));
  if (clash)
    throw toolchainErrors.BuildFailed(
      `The module already has a table "${clash.many.snake}". Rename the entity "${clash.one.title}", or remove that table.`,
    );

  const ledger = parseJsonFile(
    ledgerName,
    (await readIfPresent(join(folder, ledgerName))) ?? Buffer.from("{}"),
    z.record(z.string(), z.string()),
  );
  const result = { written: [] as string[], kept: [] as string[] };
  for (const [name, source] of files) {
    const bytes = await readIfPresent(join(folder, name));
    const present = bytes && sha256(decodeText(bytes));
    if (present === sha256(source)) continue;
    if (present && present !== ledger[name]) {
      result.kept.push(name);
      continue;
    }
    await writeBelow(folder, name, source);
    ledger[name] = sha256(source);
    result.written.push(name);
  }
  await writeBelow(folder, ledgerName, `${JSON.stringify(ledger, null, 2)}\n`);
  result.written.push(...(await exportEntities(folder)));
  const migration = await generateMigration(folder, "entities");
  return migration ? { ...result, written: [...result.written, migration] } : result;
}

/** The entry file is the author's, and only ever gains this one line. */
async function exportEntities(folder: string): Promise<string[]> {
  const entry = join(folder, "src", existsSync(join(folder, "src", "index.tsx")) ? "index.tsx" : "index.ts");
  const source = decodeText((await readIfPresent(entry)) ?? Buffer.alloc(0));
  if (/["']\.\/entities["']/.test(source)) return [];
  await appendFile(entry, `${source && "\n"}export * from "./entities";\n`);
  return [`src/${basename(entry)}`];
}
