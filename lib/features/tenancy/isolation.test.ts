import { integer, text, uuid } from "drizzle-orm/pg-core";
import { beforeAll, expect, test } from "vitest";
import { makeModule, sqlModule, tenantTableSql } from "../../../test-support/make-module";
import { query, sharedHarness } from "../../../test-support/start-harness";
import { createRepository, defineDatabase, mapTables } from "../../sdk";
import { tenantOfHost } from "../auth/tenant-of-host";

// The smallest budget, so that waiting for connections is part of every test.
const shared = sharedHarness({ config: { pool: { maxConnections: 8, waitSeconds: 60 } } });
const run = async (caller, text: string) => caller.api("/api/notes/sql", { body: { text } });
const database = defineDatabase({ moduleId: "notes" });

beforeAll(async () => {
  const shape = "id uuid primary key default gen_random_uuid(), text text, version int not null default 1";
  const migrations = {
    "0002_more": `create view all_notes as select * from notes; ${tenantTableSql("drafts", shape)} ${tenantTableSql("archive", shape)}`,
  };
  await shared.harness.install(await sqlModule("notes", { migrations }));
});

test("under a superuser, 50 tenants' unfiltered raw SQL at once reads and changes only their own rows", async () => {
  const { harness } = shared;
  expect(
    await query(harness.databaseUrl, "select rolsuper from pg_roles where rolname = current_user"),
  ).toEqual([{ rolsuper: true }]);
  const names = Array.from({ length: 50 }, (_, index) => `t${index}`);
  const callers = await Promise.all(
    names.map(async (tenant) => harness.createTenant(tenant).then(() => harness.as({ tenant }))),
  );
  await harness.settle();
  await Promise.all(
    callers.map(async (caller, index) => {
      await run(caller, `insert into mod_notes.notes (text) values ('${index}'), ('gone')`);
      await run(caller, "delete from mod_notes.notes where text = 'gone'");
      await run(caller, "update mod_notes.notes set text = text || '!'");
      expect((await caller.api("/api/notes/sql?text=select text from mod_notes.all_notes")).body).toEqual([
        { text: `${index}!` },
      ]);
    }),
  );
  const [{ tenant_id: other }] = await query(
    harness.databaseUrl,
    "select tenant_id from mod_notes.notes where text = '1!'",
  );
  const attempts = [
    `insert into mod_notes.notes (tenant_id) values ('${other}')`,
    `update mod_notes.notes set tenant_id = '${other}'`,
    "truncate mod_notes.notes",
    'select * from "Sys_Users"',
  ];
  for (const text of attempts) expect((await run(callers[0], text)).status).toBe(500);
  expect((await callers[0].api("/api/notes/sql?text=delete from mod_notes.notes")).status).toBe(500);
  const forged = await callers[0].api(
    `/api/notes/sql?text=select text from mod_notes.notes&tenant=${other}&__tenant=t1`,
    { headers: { "x-tenant": other, __tenant: "t1" } },
  );
  expect(forged.body).toEqual([{ text: "0!" }]);
  expect(await query(harness.databaseUrl, "select 1 from mod_notes.notes")).toHaveLength(50);
});

test.each([
  ["no policy", "create table bare (id int)", 'Table "bare" lacks the tenant policy'],
  [
    "a looser policy",
    `${tenantTableSql("loose", "id int")} create policy everyone on loose using (true)`,
    'Table "loose"',
  ],
  ["a materialised view", "create materialized view frozen as select * from notes", 'Table "frozen"'],
  [
    "a table elsewhere",
    "create schema elsewhere; create table elsewhere.stray (id int)",
    "outside the module's schema",
  ],
])("a module with %s is refused at install", async (name, migration, cause) => {
  const id = name.replaceAll(" ", "-");
  await expect(
    shared.harness.install(await sqlModule(id, { migrations: { "0002_bad": migration } })),
  ).rejects.toThrow(cause);
  expect(
    await query(
      shared.harness.databaseUrl,
      `select id from "Sys_Modules" where id = '${id}' union select nspname from pg_namespace where nspname = 'mod_${id.replaceAll("-", "_")}'`,
    ),
  ).toEqual([]);
});

test("a table that is declared shared needs no policy", async () => {
  const source = 'database.sharedTable("countries", { code: pg.text() });';
  const operation = await shared.harness.install(
    await sqlModule("lookup", {
      source,
      migrations: { "0002_shared": "create table countries (code text)" },
    }),
  );
  expect(operation.status).toBe("succeeded");
});

test("code runs a block as another tenant, in two databases at once without deadlock, and never as an unknown one", async () => {
  const { harness, admin } = shared;
  await harness.createTenant("Far", { ownDatabase: true });
  await harness.settle();
  const insert = ({ services }, text: string) =>
    services.get(database).execute(`insert into mod_notes.notes (text) values ('${text}')`);
  const both = () =>
    admin.run(
      async (context) =>
        (await insert(context, "host")) && context.asTenant("far", (far) => insert(far, far.tenant.name)),
    );
  await Promise.all(Array.from({ length: 30 }, both));
  expect(
    (
      await run(
        await harness.as({ tenant: "Far" }),
        "select text, count(*)::int from mod_notes.notes group by 1",
      )
    ).body,
  ).toEqual([{ text: "Far", count: 30 }]);
  await expect(admin.run((context) => context.asTenant("nobody", async () => 1))).rejects.toThrow(
    'There is no tenant "nobody"',
  );
});

test("the repository pages, checks versions and works on tables of one shape picked by name", async () => {
  const pick = mapTables(["drafts", "archive"], (name) =>
    database.tenantTable(name, {
      id: uuid().primaryKey().defaultRandom(),
      text: text(),
      version: integer().notNull().default(1),
    }),
  );
  await shared.admin.run(async ({ services }) => {
    const [drafts, archive] = ["drafts", "archive"].map((name) =>
      createRepository(services.get(database), pick(name)),
    );
    const [first] = [await drafts.insert({ text: "a" }), await drafts.insert({ text: "b" })];
    expect(await drafts.list({ orderBy: pick("drafts").text, limit: 1, offset: 1 })).toMatchObject({
      items: [{ text: "b" }],
      total: 2,
    });
    expect(await drafts.update(first.id, { text: "c" }, 1)).toMatchObject({ version: 2 });
    await expect(drafts.update(first.id, { text: "d" }, 1)).rejects.toMatchObject({
      code: "ConcurrencyConflict",
    });
    expect([
      await archive.find(first.id),
      await drafts.find("no id"),
      await drafts.delete(first.id),
      drafts.provider,
    ]).toEqual([undefined, undefined, true, "drizzle-postgresql"]);
    expect(() => pick("other")).toThrow("drafts, archive");
  });
});

test("switching a module off for a tenant stops it and its dependents there alone", async () => {
  const { harness, admin } = shared;
  await harness.install(await sqlModule("reader", { manifest: { dependencies: { notes: "*" } } }));
  await harness.install(await makeModule({ id: "unrelated" }));
  await harness.createTenant("Picky");
  const picky = await harness.as({ tenant: "Picky" });
  const statuses = (caller) =>
    Promise.all(
      ["notes", "reader"].map(async (id) => (await caller.api(`/api/${id}/sql?text=select 1`)).status),
    );
  await admin.api("/api/portico/tenants/picky/modules/notes", { method: "PUT", body: { isEnabled: false } });
  expect([await statuses(picky), await statuses(admin)]).toEqual([
    [404, 404],
    [200, 200],
  ]);
  await admin.api("/api/portico/tenants/picky/modules/notes", { method: "PUT", body: { isEnabled: true } });
  expect(await statuses(picky)).toEqual([200, 200]);
});

test("a tenant is renamed, suspended and deleted with its rows", async () => {
  const { harness, admin } = shared;
  const { id } = await harness.createTenant("Café Müller");
  const caller = await harness.as({ tenant: "cafe-muller" });
  await run(caller, "insert into mod_notes.notes (text) values ('doomed')");
  expect((await admin.api("/api/portico/tenants", { body: { name: "CAFE MULLER" } })).status).toBe(409);
  await admin.api(`/api/portico/tenants/${id}`, {
    method: "PATCH",
    body: { name: "Bistro", isSuspended: true },
  });
  expect((await run(caller, "select 1")).status).toBe(401);
  expect(
    (await admin.api(`/api/portico/tenants/${id}?confirmation=wrong`, { method: "DELETE" })).status,
  ).toBe(400);
  expect(
    (await admin.api("/api/portico/tenants/bistro?confirmation=Bistro", { method: "DELETE" })).status,
  ).toBe(204);
  await harness.settle();
  expect(await query(harness.databaseUrl, "select 1 from mod_notes.notes where text = 'doomed'")).toEqual([]);
});

test.each([
  ["Acme.portal.test:3000", "acme"],
  ["xn--caf-dma.portal.test", "café"],
  ["portal.test", undefined],
  ["www.portal.test", undefined],
  ["acme.notportal.test", undefined],
])("the host %s names the tenant %s", (host, tenant) =>
  expect(tenantOfHost(host, "portal.test")).toBe(tenant),
);
