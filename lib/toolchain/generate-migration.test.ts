import { appendFile, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { buildModule } from "./build-module";
import { generateMigration } from "./generate-migration";
import { generateModule } from "./generator/generate-module";
import { scaffold } from "./scaffold";

async function newModule() {
  const parent = await mkdtemp(join(tmpdir(), "portico-author-"));
  onTestFinished(() => rm(parent, { recursive: true }));
  const folder = join(parent, "demo");
  await scaffold(folder, parent);
  const schema = join(folder, "src/schema.ts");
  const edit = async (from: string, to: string) =>
    writeFile(schema, (await readFile(schema, "utf8")).replace(from, to));
  return { folder, schema, edit };
}

test("a tenant's table is indexed by tenant, so that a list reads no other tenant's rows", async () => {
  const { folder } = await newModule();
  expect(await readFile(join(folder, "migrations/0001_notes.sql"), "utf8")).toContain(
    'CREATE INDEX "__tenant_notes" ON "mod_demo"."notes" USING btree ("tenant_id");',
  );
});

test("a column needs a migration, and one that is deleted is written again whole", async () => {
  const { folder, edit } = await newModule();
  await edit("text: text()", "owner: text().notNull(), text: text()");
  await expect(buildModule(folder)).rejects.toThrow('No migration makes "notes.owner" yet');
  await rm(join(folder, await generateMigration(folder, "owner")));
  await edit("owner: text()", 'owner: text().default("x")');
  const again = await readFile(join(folder, await generateMigration(folder, "owner")), "utf8");
  expect(again).toBe(`ALTER TABLE "mod_demo"."notes" ADD COLUMN "owner" text DEFAULT 'x' NOT NULL;\n`);
  expect((await buildModule(folder)).warnings).toEqual([]);

  await edit("text: text()", "size: text(), text: text()");
  await writeFile(join(folder, "migrations/0003_by_hand.sql"), "alter table notes add size text");
  expect((await buildModule(folder)).warnings).toEqual([]);
});

test("constraints that span tenants are warned of", async () => {
  const { folder, schema } = await newModule();
  await appendFile(
    schema,
    'export const tags = database.tenantTable("tags", { name: text().unique(), noteId: uuid().references(() => notes.id) });',
  );
  await generateMigration(folder, "tags");
  expect((await buildModule(folder)).warnings).toEqual([
    expect.stringContaining('A unique value of "tags"'),
    expect.stringContaining('A foreign key of "tags"'),
  ]);
});

test("an entity may not take a table that the module has", async () => {
  const { folder } = await newModule();
  const file = join(folder, "entities.json");
  await writeFile(file, JSON.stringify({ entities: [{ name: "Note", fields: { title: "text" } }] }));
  await expect(generateModule(file, folder)).rejects.toThrow('already has a table "notes"');
});
