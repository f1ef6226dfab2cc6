import { randomBytes } from "node:crypto";
import { expect, test } from "vitest";
import { pastedForms, refusedForms } from "../../../test-support/connection-forms";
import { freePort } from "../../../test-support/free-port";
import { makeModule, sqlModule } from "../../../test-support/make-module";
import { query, sharedHarness, startHarness, startTrace } from "../../../test-support/start-harness";
import { rotateSecrets } from "../../foundation/data/rotate-secrets";

const shared = sharedHarness();
const nameOf = (url: string) => new URL(url).pathname.slice(1);
const change = (admin, tenant: string, strings, more = {}) =>
  admin.api(`/api/portico/tenants/${tenant}/connections`, {
    method: "PATCH",
    body: { strings, data: "start-empty", ...more },
  });
const databaseOf = async (caller, module: string) =>
  (await caller.api(`/api/${module}/sql?text=select current_database() as name`)).body[0].name;

test("every pasted form connects, and every bad one gets its cause without the password", async () => {
  const { harness, admin } = shared;
  await harness.createTenant("Forms");
  const user = `app_${randomBytes(4).toString("hex")}`;
  const port = Number(new URL(harness.databaseUrl).port);
  const database = nameOf(harness.server.newDatabase());
  await query(harness.databaseUrl, `create role ${user} login password 'p@ss w;rd'`);
  await query(harness.databaseUrl, `create database ${database} owner ${user}`);
  for (const text of pastedForms(port, database, user))
    expect((await change(admin, "forms", { Default: ` ${text}\n` })).status).toBe(200);
  const live = [
    [`postgres://${user}:secret@127.0.0.1:${await freePort()}/acme`, "Nothing listens"],
    [`postgres://${user}:secret@127.0.0.1:${port}/${database}`, "refused the password"],
    [pastedForms(port, "not_there", user)[0], "may not create databases"],
    [`${pastedForms(port, database, user)[0]}?sslmode=require`, "does not offer TLS"],
  ];
  for (const [text, cause] of [...refusedForms, ...live]) {
    const { status, body } = await change(admin, "forms", { Default: text });
    expect([status, body.errors["strings.Default"][0]]).toEqual([400, expect.stringContaining(cause)]);
    expect(JSON.stringify(body)).not.toMatch(/secret|w;rd|w%3Brd/);
  }
  const shown = (await admin.api("/api/portico/tenants/forms/connections")).body;
  expect(shown.strings[0]).toEqual({ name: "Default", saved: `${user}@127.0.0.1:${port}/${database}` });
  expect(
    JSON.stringify([shown, harness.logged, await query(harness.databaseUrl, 'select * from "Sys_Tenants"')]),
  ).not.toMatch(/w;rd|w%3Brd/);

  // As an ordinary user, who owns the tables and is still held to the policies.
  await harness.install(await sqlModule("plain"));
  await harness.createTenant("Forms Two");
  await change(admin, "forms-two", { Default: pastedForms(port, database, user)[0] });
  const [one, two] = [await harness.as({ tenant: "Forms" }), await harness.as({ tenant: "Forms Two" })];
  await one.api("/api/plain/sql", { body: { text: "insert into mod_plain.notes (text) values ('mine')" } });
  const counts = [one, two].map(
    async (caller) => (await caller.api("/api/plain/sql?text=select * from mod_plain.notes")).body.length,
  );
  expect(await Promise.all(counts)).toEqual([1, 0]);
});

test("two administrators editing at once do not overwrite each other", async () => {
  const { harness, admin } = shared;
  await harness.createTenant("Raced");
  const answers = await Promise.all(
    [1, 2].map(() => change(admin, "raced", { Default: harness.server.newDatabase() }, { version: 0 })),
  );
  expect(answers.map(({ status }) => status).sort()).toEqual([200, 409]);
});

test("shared, per module, grouped, per tenant, per tenant per module and from code all work, and the resolver can be wrapped", async () => {
  const { server } = shared.harness;
  const [billing, sales, fromCode, tenantDefault, tenantOrders, wrapped] = Array.from({ length: 6 }, () =>
    server.newDatabase(),
  );
  const harness = await startHarness({
    config: {
      connectionStrings: { sales, Billing: server.newDatabase() },
      databases: { Sales: { connections: ["Stock", "Orders"] } },
    },
    env: { ConnectionStrings__BILLING: billing },
  });
  const configure = `configureServices({ services }) { services.addInstance(sdk.hostConnectionStrings, { Coded: "${fromCode}" }); },
    async onConnectionChanged({ tenant }) { trace("changed " + tenant.name); }`;
  const modules = ["notes", "billing", "stock", "orders", "coded"];
  for (const id of modules)
    await harness.install(await sqlModule(id, { connection: id, extra: id === "coded" ? configure : "" }));
  await harness.createTenant("Acme");
  const [admin, acme] = [await harness.as(), await harness.as({ tenant: "Acme" })];
  const layout = (caller) => Promise.all(modules.map((id) => databaseOf(caller, id)));
  expect(await layout(acme)).toEqual([harness.databaseUrl, billing, sales, sales, fromCode].map(nameOf));

  const trace = startTrace();
  await change(admin, "acme", { Default: tenantDefault, ORDERS: tenantOrders });
  expect(await layout(acme)).toEqual(
    [tenantDefault, tenantDefault, tenantDefault, tenantOrders, tenantDefault].map(nameOf),
  );
  expect(await layout(admin)).toEqual([harness.databaseUrl, billing, sales, sales, fromCode].map(nameOf));
  await expect.poll(() => trace).toEqual(["changed Acme"]);

  const wrap = `configureServices({ services }) { services.wrap(sdk.connectionResolver, (inner) => ({
    resolve: async (name) => name === "notes" ? { connectionString: "${wrapped}", rule: "our own rule" } : inner.resolve(name) })); }`;
  await harness.install(await makeModule({ id: "routing", component: wrap }));
  expect(await databaseOf(acme, "notes")).toBe(nameOf(wrapped));
  expect(
    (await admin.api("/api/portico/tenants/acme/connections")).body.routes.map(({ rule }) => rule),
  ).toContain("our own rule");
  expect((await acme.api("/api/portico/tenants/acme/connections")).status).toBe(403);
});

test("a database whose name has a space, capitals and accents is created", async () => {
  const { harness, admin } = shared;
  await harness.install(await sqlModule("named"));
  await harness.createTenant("Named");
  const name = `Café "Nord"-${randomBytes(3).toString("hex")}`;
  await change(admin, "named", {
    Default: harness.databaseUrl.replace(/portico_test_\w+/, encodeURIComponent(name)),
  });
  expect(await databaseOf(await harness.as({ tenant: "Named" }), "named")).toBe(name);
});

test("the key is rotated without losing a string, and a wrong key is refused at the start", async () => {
  const harness = await startHarness({ env: { PORTICO_SECRET: "old" } });
  await harness.install(await sqlModule("notes"));
  await harness.createTenant("Acme", { ownDatabase: true });
  const acme = await harness.as({ tenant: "Acme" });
  const before = await databaseOf(acme, "notes");
  await expect(harness.restart({ env: { PORTICO_SECRET: "new" } })).rejects.toThrow(
    "PORTICO_PREVIOUS_SECRET",
  );
  await harness.restart({ env: { PORTICO_PREVIOUS_SECRET: "old" } });
  expect(await databaseOf(acme, "notes")).toBe(before);
  await rotateSecrets(harness.portal.host.db, harness.portal.cipher);
  await harness.restart({ env: { PORTICO_PREVIOUS_SECRET: "" } });
  expect(await databaseOf(acme, "notes")).toBe(before);
});
