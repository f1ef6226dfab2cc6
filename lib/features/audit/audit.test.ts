import { beforeAll, expect, test } from "vitest";
import { sqlModule, tenantTableSql } from "../../../test-support/make-module";
import { query, sharedHarness } from "../../../test-support/start-harness";

const shared = sharedHarness();
const run = (caller, text: string) => caller.api("/api/people/sql", { body: { text } });

async function entries(caller, filter = "") {
  await shared.harness.settle();
  return (await caller.api(`/api/portico/audit?${filter}`)).body.items;
}

beforeAll(async () => {
  const source = `const people = database.tenantTable("people", { id: pg.integer(), address: pg.jsonb(), taxNumber: pg.text("tax_number"), visits: pg.integer(), balance: pg.numeric() });`;
  const extra = `history: [sdk.trackHistory(people, { exclude: ["visits", "address.notes"], mask: ["taxNumber", "address.code"],
      derive: ({ address }) => ({ "address.full": address && address.street + ", " + address.town }) })],
    configureServices({ services }) {
      const count = async ({ services }) => (await services.get(database).execute(sql\`select count(*)::int from mod_people.people\`))[0].count;
      services.addInstance(sdk.auditContributor, {
        before: async (action, context) => action === "write" ? { before: await count(context) } : undefined,
        after: async (action, context) => action === "write" ? { after: await count(context) } : undefined });
    }`;
  const migrations = {
    "0002_people": tenantTableSql(
      "people",
      "id int primary key, address jsonb, tax_number text, visits int, balance numeric",
    ),
  };
  await shared.harness.install(await sqlModule("people", { source, extra, migrations }));
});

test("raw SQL is diffed by path, with derived, masked and excluded fields, and an idle save leaves nothing", async () => {
  const { harness } = shared;
  await harness.createTenant("Acme", { ownDatabase: true });
  const acme = await harness.as({ tenant: "Acme" });
  await run(
    acme,
    `insert into mod_people.people values (1, '{"street": "Old Road", "town": "Ely", "code": "MARKER"}', 'MARKER', 0, 0)`,
  );
  await run(
    acme,
    `update mod_people.people set address = address || '{"street": "New Road", "notes": "MARKER"}', tax_number = 'MARKER 2', balance = 12345678901234567890.12`,
  );
  await run(acme, "update mod_people.people set visits = 9, tax_number = tax_number");
  await run(acme, "with gone as (delete from mod_people.people returning 1) select 1 / 0 from gone");
  const [changed, created, ...rest] = await entries(acme, "kind=change");
  expect([created.action, rest]).toEqual(["Created", []]);
  expect(changed).toMatchObject({
    action: "Changed",
    subject: "people/1",
    userName: acme.user.email,
    address: "127.0.0.1",
    tenant: "Acme",
  });
  expect(changed.changes).toEqual([
    { field: "address.street", old: "Old Road", new: "New Road" },
    { field: "balance", old: 0, new: "12345678901234567890.12" },
    { field: "taxNumber", old: "••••••", new: "••••••" },
    { field: "address.full", old: "Old Road, Ely", new: "New Road, Ely" },
  ]);
  const [failed, , , inserted] = await entries(acme, "kind=api");
  expect([failed.error, inserted.error, inserted.details]).toEqual([
    expect.any(String),
    null,
    { before: 0, after: 1 },
  ]);
});

test("who did what is recorded, failures and work as a tenant included, and a tenant sees only its own", async () => {
  const { harness, admin } = shared;
  const { id } = await harness.createTenant("Other");
  const [other, weak] = [await harness.as({ tenant: "Other" }), await harness.as({ permissions: [] })];
  await weak.api("/api/portico/roles", { body: { name: "Mine", permissions: [] } });
  await admin.api(`/api/portico/tenants/${id}`, { method: "PATCH", body: { isSuspended: false } });
  await admin.run((context) => context.asTenant("Other", async () => {}));
  expect(await entries(admin, `outcome=failed&search=${weak.user.email}`)).toMatchObject([
    { action: "createRole", error: expect.stringContaining("You need the permission") },
  ]);
  expect(await entries(admin, "search=updateTenant other")).toMatchObject([
    { subject: "Other", details: { isSuspended: false } },
  ]);
  expect(await entries(admin, "kind=module")).toMatchObject([
    { action: "installModule", subject: "people", error: null },
  ]);
  expect(await entries(other, "tenant=Acme")).toMatchObject([
    { action: "workAsTenant", isVisit: true, userName: admin.user.email },
  ]);
  expect((await other.api(`/api/portico/audit/${(await entries(admin, "kind=module"))[0].id}`)).status).toBe(
    404,
  );
  expect([
    (await entries(admin, "to=2020-01-01")).length,
    (await entries(admin, "from=2020-01-01&timeZone=Asia/Tokyo")).length > 0,
  ]).toEqual([0, true]);
});

test("no password, token or connection string reaches the trail or the log", async () => {
  const { harness, admin } = shared;
  const call = (path: string, body, method = "POST") =>
    admin.api(`/api/portico${path}`, { method, body, headers: { "idempotency-key": path } });
  const database = harness.server.newDatabase();
  await call("/tenants", { name: "Marked", adminPassword: "MARKER password" });
  await call("/users", { name: "M", email: "m@example.com", password: "MARKER password", roleIds: [] });
  await call("/account/password", { currentPassword: "MARKER old", newPassword: "MARKER new" }, "PUT");
  for (const Default of [
    database,
    "postgres://app:MARKER@127.0.0.1",
    database.replace(/:\S+@/, "://app:MARKER@"),
  ]) {
    await call("/tenants/marked/connections", { strings: { Default }, data: "start-empty" }, "PATCH");
  }
  await call(
    "/settings/identity.sso",
    { values: { authority: "https://id.example.com", clientId: "a", clientSecret: "MARKER secret" } },
    "PATCH",
  );
  const token = new URL((await call(`/users/${admin.user.id}/invitation`, {})).body.link).searchParams.get(
    "token",
  );
  await call("/account/link/password", { token, password: "MARKER chosen" });
  await harness.portal.features.auth.sessions
    .signIn({ email: "MARKER@wrong.field", password: "MARKER guess", tenant: "", address: "a" })
    .catch(() => {});
  expect(await entries(admin, "search=changeConnections")).toMatchObject(
    Array(3).fill({ details: { strings: ["Default"] } }),
  );
  expect(await entries(admin, "kind=sign-in&outcome=failed")).toHaveLength(1);
  const tables = ['"Sys_Audit"', '"Sys_Settings"', "mod_portico.__receipts", "mod_portico.outbox"];
  const kept = JSON.stringify([
    harness.logged,
    await Promise.all(tables.map((table) => query(harness.databaseUrl, `select * from ${table}`))),
  ]);
  for (const secret of ["MARKER", "marker", token, admin.token, new URL(database).password])
    expect(kept).not.toContain(secret);
});

test("entries past the retention are pruned", async () => {
  const { harness, admin } = shared;
  await query(
    harness.databaseUrl,
    `update "Sys_Audit" set at = now() - interval '11 days' where kind = 'module'`,
  );
  await harness.restart({ config: { audit: { retentionDays: 10 } } });
  await expect.poll(() => entries(admin, "kind=module")).toEqual([]);
  expect((await entries(admin)).length).toBeGreaterThan(0);
});
