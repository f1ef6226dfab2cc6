import { expect, test } from "vitest";
import { query, sharedHarness } from "../../../test-support/start-harness";

const shared = sharedHarness({ env: { PORTICO_ADMIN_PASSWORD: "first password" } });
const signIn = (changes = {}) =>
  shared.harness.portal.features.auth.sessions
    .signIn({ email: "admin@example.com", password: "first password", tenant: "", address: "a", ...changes })
    .then(
      () => "ok",
      (error) => error.code,
    );

test("passwords are argon2, and an address is matched however it is typed", async () => {
  expect(
    await query(
      shared.harness.databaseUrl,
      `select 1 from "Sys_Users" where "passwordHash" like '$argon2id$%'`,
    ),
  ).toHaveLength(1);
  expect([await signIn({ email: " Admin@Example.com " }), await signIn({ tenant: "nobody" })]).toEqual([
    "ok",
    "WrongCredentials",
  ]);
});

test("guesses are throttled, also when they arrive together, without locking out other addresses", async () => {
  const answers = await Promise.all(
    Array.from({ length: 12 }, () => signIn({ password: "guess", address: "b" })),
  );
  expect(answers.filter((code) => code === "WrongCredentials")).toHaveLength(5);
  expect([await signIn({ address: "b" }), await signIn({ address: "c" })]).toEqual(["TooManyAttempts", "ok"]);
});

test("revoking a permission or disabling a user counts from the next request", async () => {
  const { harness, admin } = shared;
  const reader = await harness.as({ permissions: ["identity.users.view"] });
  const status = async () => (await reader.api("/api/portico/users")).status;
  expect(await status()).toBe(200);
  await admin.api(`/api/portico/roles/${reader.user.id}`, {
    method: "PUT",
    body: { name: "Nothing", permissions: [] },
  });
  expect(await status()).toBe(403);
  await admin.api(`/api/portico/users/${reader.user.id}`, { method: "PATCH", body: { isEnabled: false } });
  expect(await status()).toBe(401);
});

test("the last administrator cannot be removed, even by two at once", async () => {
  await shared.harness.createTenant("Solo");
  const admin = await shared.harness.as({ tenant: "Solo" });
  const other = (await admin.api("/api/portico/users?search=admin@")).body.items[0];
  await Promise.all(
    [other.id, admin.user.id].map((id) =>
      admin.api(`/api/portico/users/${id}`, { method: "PATCH", body: { roleIds: [] } }),
    ),
  );
  const left = await query(
    shared.harness.databaseUrl,
    `select "userId" from "Sys_UserRoles" join "Sys_Roles" r on r.id = "roleId" where r."tenantId" is not null`,
  );
  expect(left).toHaveLength(1);

  await shared.harness.createTenant("Lone");
  const lone = await shared.harness.as({ tenant: "Lone" });
  await lone.api(
    `/api/portico/users/${(await lone.api("/api/portico/users?search=admin@")).body.items[0].id}`,
    { method: "DELETE" },
  );
  for (const call of [
    { method: "DELETE" },
    { method: "PATCH", body: { isEnabled: false } },
    { method: "PATCH", body: { roleIds: [] } },
  ]) {
    expect((await lone.api(`/api/portico/users/${lone.user.id}`, call)).body.code).toBe("LastAdministrator");
  }
});

test("nobody gives out or takes over more than they hold, or reaches another side", async () => {
  const { harness, admin } = shared;
  const manager = await harness.as({ permissions: ["identity.users.manage", "identity.roles.manage"] });
  const codeOf = async (caller, path, call) => (await caller.api(`/api/portico${path}`, call)).body.code;
  expect(
    await codeOf(manager, "/roles", { body: { name: "More", permissions: ["portico.modules.manage"] } }),
  ).toBe("Escalation");
  expect(
    await codeOf(manager, `/users/${manager.user.id}`, {
      method: "PATCH",
      body: { roleIds: [admin.user.id] },
    }),
  ).toBe("Escalation");
  expect(
    await codeOf(manager, `/users/${admin.user.id}`, { method: "PATCH", body: { password: "taken over" } }),
  ).toBe("Escalation");
  await harness.createTenant("Apart");
  const outsider = await harness.as({ tenant: "Apart" });
  expect(await codeOf(outsider, `/users/${admin.user.id}`, { method: "DELETE" })).toBe("NotFound");
  expect(
    await codeOf(outsider, "/roles", { body: { name: "Host", permissions: ["portico.modules.manage"] } }),
  ).toBe("ValidationFailed");
});

test("a token is stored hashed, and ends with its expiry, its limits or its revocation", async () => {
  const { harness, admin } = shared;
  const caller = await harness.as();
  const change = (set: string) =>
    query(
      harness.databaseUrl,
      `update "Sys_Tokens" set ${set} where "userId" = '${caller.user.id}' returning id`,
    );
  const statuses = async () => [
    (await caller.api("/api/portico/users")).status,
    (await caller.api("/api/portico/tenants")).status,
  ];
  expect(JSON.stringify(await query(harness.databaseUrl, 'select * from "Sys_Tokens"'))).not.toContain(
    caller.token,
  );
  expect((await caller.api("/api/portico/tokens", { body: { name: "Child" } })).body.code).toBe(
    "SessionNeeded",
  );
  await change("permissions = '{identity.users.view}'");
  expect(await statuses()).toEqual([200, 403]);
  await change(`"expiresAt" = now()`);
  expect(await statuses()).toEqual([401, 401]);
  const [{ id }] = await change(`"expiresAt" = now() + interval '1 day'`);
  await admin.api(`/api/portico/tokens/${id}`, { method: "DELETE" });
  expect(await statuses()).toEqual([401, 401]);
});
