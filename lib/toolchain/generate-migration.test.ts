import { appendFile, mkdtemp, readFile, rm, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, onTestFinished, test } from "vitest";
import { startHarness } from "../../test-support/start-harness";
import { buildModule } from "./build-module";
import { draftMigration, generateMigration, mendMigration } from "./generate-migration";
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

test("an enum, a big default, a first child and a decimal all install over the version before", async () => {
  const { folder, schema, edit } = await newModule();
  const harness = await startHarness();
  const entities = join(folder, "entities.json");
  let version = 0;
  async function release() {
    const manifest = JSON.parse(await readFile(join(folder, "manifest.json"), "utf8"));
    await writeFile(
      join(folder, "manifest.json"),
      JSON.stringify({ ...manifest, version: `1.${version++}.0` }),
    );
    expect((await buildModule(folder)).warnings).toEqual([]);
    await harness.install(folder);
  }
  async function generate(more: object) {
    await writeFile(
      entities,
      JSON.stringify({ entities: [{ name: "Invoice", fields: { total: "decimal" }, ...more }] }),
    );
    await generateModule(entities, folder);
    await release();
  }
  await generate({});
  await generate({ children: [{ name: "Line", fields: { title: "text" } }] });
  const admin = await harness.as();
  async function send(total: string) {
    const request = new Request("http://localhost/api/demo/invoices", {
      method: "POST",
      body: `{"total": ${total}}`,
      headers: { authorization: `Bearer ${admin.token}`, "content-type": "application/json" },
    });
    const { status, body } = await harness.portal.features.api.handler.handle(request, {
      requestId: crypto.randomUUID(),
      address: "127.0.0.1",
    });
    return status === 201 ? JSON.parse(body).total : status;
  }
  expect(await Promise.all(["12.5", "12.123456789012345678", "0.10000000000000001"].map(send))).toEqual([
    12.5, 400, 400,
  ]);

  await writeFile(schema, `import { bigint } from "drizzle-orm/pg-core";\n${await readFile(schema, "utf8")}`);
  const mood = 'database.enum("mood", ["calm"])().default("calm")';
  await edit(
    "text: text()",
    `mood: ${mood}, views: bigint({ mode: "bigint" }).default(9007199254740993n), text: text()`,
  );
  await generateMigration(folder, "mood");
  await release();
  await edit(mood, 'database.enum("mood", ["calm", "glad"])().default("glad")');
  await generateMigration(folder, "glad");
  await release();
  expect(await generateMigration(folder, "nothing")).toBeUndefined();
  const { database } = harness.portal.modules.current.modules.get("demo");
  const rows = await admin.run(({ services }) =>
    services.get(database).execute("insert into notes (text) values ('') returning mood, views"),
  );
  expect([...rows]).toEqual([{ mood: "glad", views: "9007199254740993" }]);
});

test("pgEnum is pointed to the SDK's enum", async () => {
  const { folder, schema, edit } = await newModule();
  await writeFile(schema, `import { pgEnum } from "drizzle-orm/pg-core";\n${await readFile(schema, "utf8")}`);
  await edit("text: text()", 'mood: pgEnum("mood", ["calm"])(), text: text()');
  await expect(buildModule(folder)).rejects.toThrow('Use database.enum("mood"');
  await expect(generateMigration(folder, "mood")).rejects.toThrow('Use database.enum("mood"');
});

test("an empty migration is not packed until it is written, and a mend is packed beside its migration", async () => {
  const { folder } = await newModule();
  const packed = async () =>
    [...(await buildModule(folder)).files.keys()].filter((name) => name.endsWith(".sql"));
  const file = await draftMigration(folder, "Fill owner");
  expect([file, await packed()]).toEqual(["migrations/0002_fill_owner.sql", ["migrations/0001_notes.sql"]]);
  await appendFile(join(folder, file), "alter table notes add owner text not null;");
  expect((await buildModule(folder)).warnings).toEqual([expect.stringContaining("required column")]);

  await expect(mendMigration(folder, "7")).rejects.toThrow("Choose one of: 0001_notes, 0002_fill_owner");
  const mend = await mendMigration(folder, file);
  await writeFile(join(folder, mend), "alter table notes add owner text not null default '';");
  await expect(mendMigration(folder, "2")).rejects.toThrow("has a mend already");
  expect([(await buildModule(folder)).warnings, await packed()]).toEqual([
    [],
    ["migrations/0001_notes.sql", file, mend],
  ]);
});
