import { beforeAll, expect, test } from "vitest";
import { sqlModule } from "../../../test-support/make-module";
import { query, sharedHarness } from "../../../test-support/start-harness";
import { defineDatabase, tenantDirectory } from "../../sdk";

const shared = sharedHarness();
const database = defineDatabase({ moduleId: "notes" });
const insert = ({ services }) =>
  services.get(database).execute("insert into mod_notes.notes (text) values ('x')");

beforeAll(async () => {
  await shared.harness.install(await sqlModule("notes"));
  for (const name of ["Asleep", "Without", "Alpha", "Beta"]) await shared.harness.createTenant(name);
  await shared.admin.api("/api/portico/tenants/asleep", { method: "PATCH", body: { isSuspended: true } });
  await shared.admin.api("/api/portico/tenants/without/modules/notes", {
    method: "PUT",
    body: { isEnabled: false },
  });
});

test("a suspended tenant is refused, unless the code asks for one outright", async () => {
  const { admin, harness } = shared;
  await expect(admin.run((context) => context.asTenant("Asleep", insert))).rejects.toMatchObject({
    code: "TenantSuspended",
  });
  await admin.run((context) => context.asTenant("Asleep", insert, { evenIfSuspended: true }));
  expect(await query(harness.databaseUrl, "select 1 from mod_notes.notes")).toHaveLength(1);
});

test("a module that is off gives a typed error, and the directory says who has it on", async () => {
  const { admin } = shared;
  await expect(admin.run((context) => context.asTenant("Without", insert))).rejects.toMatchObject({
    code: "ModuleSwitchedOff",
    message: expect.stringContaining("Notes"),
  });
  const listed = await admin.run(({ services }) => services.get(tenantDirectory)());
  expect(
    listed.map(({ name, isSuspended, modules }) => [name, isSuspended, modules.includes("notes")]),
  ).toEqual([
    ["Alpha", false, true],
    ["Asleep", true, true],
    ["Beta", false, true],
    ["Without", false, false],
  ]);
});

test("a tenant's trail names neither another tenant's user, nor whoever calls what is open to all", async () => {
  const { admin, harness } = shared;
  const [alpha, beta] = [await harness.as({ tenant: "Alpha" }), await harness.as({ tenant: "Beta" })];
  for (const caller of [alpha, admin])
    await caller.api("/api/portico/account/reset", { body: { email: "admin@example.com", tenant: "Beta" } });
  await alpha.run((context) => context.asTenant("Beta", insert));
  await admin.run((context) => context.asTenant("Beta", insert));
  const { items } = (await beta.api("/api/portico/audit")).body;
  expect(items.map(({ userName, isVisit }) => [userName, isVisit])).toEqual([
    [admin.user.email, true],
    ...Array(3).fill([null, false]),
  ]);
});
