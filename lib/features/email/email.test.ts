import { expect, onTestFinished, test } from "vitest";
import { query, sharedHarness } from "../../../test-support/start-harness";
import { bodyOf, startHttp } from "../../../test-support/start-http";
import { startSmtp } from "../../../test-support/start-smtp";
import { emailSender } from "../../sdk";

const shared = sharedHarness({
  config: { publicUrl: "https://portal.example.com/", events: { retrySeconds: 0.05 } },
});
const save = (caller, values) =>
  caller.api("/api/portico/settings/email.server", { method: "PATCH", body: { values } });
const tryOut = async (caller) =>
  (await caller.api("/api/portico/email/test", { body: { to: "a@example.com" } })).body;
const send = (caller, subject: string) =>
  caller.run(({ services }) =>
    services.get(emailSender).send({ to: "b@example.com", subject, text: "Hello" }),
  );

test("with no server, sending says so and an invitation is a link to copy", async () => {
  await expect(send(shared.admin, "x")).rejects.toThrow("No mail server is set up");
  const { body } = await shared.admin.api("/api/portico/users", {
    body: { name: "N", email: "n@example.com", roleIds: [] },
  });
  expect(body.link).toMatch(/^https:\/\/portal\.example\.com\/login\/password\?token=/);
});

test("email goes out only on commit, keeps a subject to its client, and a test gives the server's answer", async () => {
  const { harness, admin } = shared;
  const smtp = await startSmtp();
  onTestFinished(smtp.close);
  await save(admin, { ...smtp.settings, password: "wrong" });
  expect((await tryOut(admin)).detail).toContain("535 Those credentials are no good");
  await save(admin, { password: "right", security: "STARTTLS" });
  expect((await tryOut(admin)).detail).toContain("STARTTLS");
  await save(admin, { security: "None" });
  expect(await tryOut(admin)).toEqual({ answer: "250 Queued as 42" });

  const undone = admin.run(async ({ services }) => {
    await services.get(emailSender).send({ to: "b@example.com", subject: "Never", text: "" });
    throw new Error("undo");
  });
  await expect(undone).rejects.toThrow("undo");
  await send(admin, "Hi\r\nBcc: c@example.com");
  await harness.settle();
  expect(smtp.received.slice(1)).toEqual([
    { to: ["b@example.com"], text: expect.stringContaining("Subject: Hi Bcc: c@example.com\r\n") },
  ]);
});

test("a tenant uses the host's server until it names its own, which gets no host secret and must pass the guard", async () => {
  const { harness, admin } = shared;
  const smtp = await startSmtp();
  onTestFinished(smtp.close);
  await save(admin, { ...smtp.settings, password: "right" });
  await harness.createTenant("Acme");
  const acme = await harness.as({ tenant: "Acme" });
  expect((await tryOut(acme)).answer).toContain("250");
  expect((await save(acme, smtp.settings)).body.errors).toEqual({ "values.password": ["This is required."] });
  await save(acme, { ...smtp.settings, password: "right" });
  expect((await tryOut(acme)).detail).toContain("private or loopback address");
  await harness.restart({ config: { outbound: { allow: ["127.0.0.1"] } } });
  expect((await tryOut(acme)).answer).toContain("250");
});

test("an OAuth2 token is kept until it is due or refused, and then renewed", async () => {
  const { admin } = shared;
  const [asked, revoked] = [[], new Set()];
  const tokens = await startHttp(async (request, response) => {
    asked.push(Object.fromEntries(new URLSearchParams(String(await bodyOf(request)))));
    response.end(
      JSON.stringify({ access_token: `token-${asked.length}`, expires_in: asked.length === 1 ? 30 : 3600 }),
    );
  });
  const smtp = await startSmtp((token) => token === `token-${asked.length}` && !revoked.has(token));
  onTestFinished(tokens.close);
  onTestFinished(smtp.close);
  await save(admin, {
    ...smtp.settings,
    authentication: "OAuth2",
    tokenUrl: tokens.url,
    clientId: "app",
    clientSecret: "hush",
    scope: "mail",
  });
  for (const _ of [1, 2, 3]) expect((await tryOut(admin)).answer).toContain("250");
  expect(asked).toEqual(
    Array(2).fill({
      grant_type: "client_credentials",
      client_id: "app",
      client_secret: "hush",
      scope: "mail",
    }),
  );
  revoked.add("token-2");
  await send(admin, "Retried");
  await expect.poll(() => smtp.received).toHaveLength(4);
  expect(asked).toHaveLength(3);
});

test("a reset link works once and expires, and the answer does not tell who has an account", async () => {
  const { harness, admin } = shared;
  const smtp = await startSmtp();
  onTestFinished(smtp.close);
  await save(admin, { ...smtp.settings, authentication: "Password", password: "right" });
  const post = async (path: string, body) =>
    (await admin.api(`/api/portico/account/${path}`, { body, headers: { authorization: "" } })).status;
  async function newToken() {
    expect(await post("reset", { email: "admin@example.com" })).toBe(204);
    await harness.settle();
    return /token=([\w-]+)/.exec(smtp.received.at(-1).text)[1];
  }
  expect(await post("reset", { email: "nobody@example.com" })).toBe(204);
  const token = await newToken();
  expect([
    smtp.received.length,
    await post("link/password", { token, password: "brand new" }),
    await post("link/password", { token, password: "once more" }),
  ]).toEqual([1, 204, 409]);
  await harness.portal.features.auth.sessions.signIn({
    email: "admin@example.com",
    password: "brand new",
    tenant: "",
    address: "a",
  });
  const late = await newToken();
  await query(harness.databaseUrl, `update "Sys_AccountLinks" set "expiresAt" = now()`);
  expect(await post("link/password", { token: late, password: "too late now" })).toBe(409);
  await newToken();
  expect(await post("reset", { email: "admin@example.com" })).toBe(429);
});
