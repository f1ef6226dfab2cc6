import { readFile } from "node:fs/promises";
import Provider from "oidc-provider";
import { startHttp } from "../test-support/start-http";
import { startSmtp } from "../test-support/start-smtp";
import { expect, query, test } from "./support/fixtures";
import { adminPassword } from "./support/portal-process";
import * as ui from "./support/ui";

const people = {
  ada: { email: "ada@example.com", email_verified: true, name: "Ada", groups: ["cn=bosses,dc=example"] },
  impostor: { email: "admin@example.com", email_verified: false },
  owner: { email: "admin@example.com", email_verified: true },
};

/** A real OpenID provider, which signs in whoever `current` names. */
async function startProvider(redirectUris: string[]) {
  const state = { current: "" };
  const server = await startHttp(async (request, response) => {
    if (!request.url.startsWith("/interaction")) return provider.callback()(request, response);
    const grant = new provider.Grant({ accountId: state.current, clientId: "portal" });
    grant.addOIDCScope("openid profile email");
    await provider.interactionFinished(request, response, {
      login: { accountId: state.current },
      consent: { grantId: await grant.save() },
    });
  });
  const provider = new Provider(server.url, {
    clients: [{ client_id: "portal", client_secret: "client secret", redirect_uris: redirectUris }],
    claims: { email: ["email", "email_verified"], profile: ["name", "groups"] },
    features: { devInteractions: { enabled: false } },
    cookies: { keys: ["test"] },
    ttl: { Interaction: 600, Session: 600, Grant: 600, AccessToken: 600, IdToken: 600 },
    findAccount: (_, sub) => ({ accountId: sub, claims: () => ({ sub, ...people[sub] }) }),
  });
  return { ...server, state };
}

test("single sign-on is set up per side on a screen, links by subject, and maps claims to roles", async ({
  page,
  portal,
}) => {
  const tenant = await portal.cli("tenant", "create", "Acme", "--admin-password", adminPassword);
  const provider = await startProvider(
    [tenant.id, "host"].map((side) => `${portal.url}/api/auth/callback/sso-${side}`),
  );
  await ui.signIn(page, portal.url, { tenant: "Acme" });
  await ui.follow(page, "Single sign-on");
  const fields = {
    Authority: provider.url,
    "Client id": "portal",
    "Client secret": "client secret",
    "Role mapping": "cn=bosses,dc=example = Administrator",
  };
  for (const [label, text] of Object.entries(fields))
    await page.getByLabel(label, { exact: true }).fill(text);
  await ui.button(page, "Save").click();
  await expect(page.getByText("It is set. Type a new one to replace it.")).toBeVisible();
  await expect(page.getByLabel("Client secret", { exact: true })).toHaveValue("");
  await ui.button(page, "Check the saved authority").click();
  await expect(page.getByText("is a private or loopback address")).toBeVisible();
  await ui.checkScreen(page, "sso");

  await page.goto("about:blank");
  await portal.save("portico.config.json", JSON.stringify({ outbound: { allow: ["127.0.0.1"] } }));
  await portal.restart();
  async function signInAs(person: string, side: string) {
    provider.state.current = person;
    await page.context().clearCookies();
    await ui.open(page, `${portal.url}/login`);
    await page.getByLabel("Tenant").fill(side);
    await ui.button(page, "Use single sign-on").click();
  }
  await signInAs("ada", "");
  await expect(page.getByText("Single sign-on is not set up there.")).toBeVisible();
  await ui.checkScreen(page, "login-sso");
  await signInAs("ada", "Acme");
  await expect(ui.button(page, /Ada Acme/)).toBeVisible();
  await expect(ui.menu(page).locator("a", { hasText: "Users" })).toBeAttached();
  await signInAs("impostor", "Acme");
  await expect(page.getByText("has not shown that it is yours")).toBeVisible();
  await signInAs("owner", "Acme");
  await expect(ui.button(page, /Administrator Acme/)).toBeVisible();

  // The owner's mapped role has gone with the claim, so Ada is the one administrator left.
  await expect(ui.menu(page).locator("a")).toHaveText(["Dashboard"]);
  people.ada.email = "renamed@example.com";
  await signInAs("ada", "Acme");
  await expect(ui.button(page, /Ada Acme/)).toBeVisible();
  await (await portal.client())(
    "/api/portico/settings/identity.sso",
    { values: { authority: provider.url, clientId: "portal", clientSecret: "client secret" } },
    "PATCH",
  );
  await signInAs("ada", "");
  await expect(ui.button(page, /Ada Host/)).toBeVisible();
  await expect(ui.menu(page).locator("a")).toHaveText(["Dashboard"]);
  expect(await query(portal.env.DATABASE_URL, `select 1 from "Sys_Users" where name = 'Ada'`)).toHaveLength(
    2,
  );
  provider.close();
});

test("invitations work without a mail server and with one, and so does a reset", async ({ page, portal }) => {
  const smtp = await startSmtp();
  async function choosePassword(link: string, password: string) {
    await page.context().clearCookies();
    await ui.open(page, link);
    await page.getByLabel("Password").fill(password);
    await ui.checkScreen(page, "choose-password");
    await ui.button(page, "Set password").click();
    await expect(page.getByText("Your password is set.")).toBeVisible();
    await page.getByLabel("Password").fill(password);
    await ui.button(page, "Sign in").click();
    await expect(page.getByRole("heading", { name: "Dashboard" })).toBeVisible();
  }
  await ui.signIn(page, portal.url);
  await ui.follow(page, "Users");
  await ui.button(page, "New user").click();
  await expect(page.getByRole("dialog")).toContainText("No mail server is set up");
  await ui.submitDialog(page, "Create user", { Name: "Ada", Email: "ada@example.com" });
  const link = await page.getByLabel("Invitation link").inputValue();
  await choosePassword(link, "her first password");
  await ui.open(page, link);
  await expect(page.getByText("This link has been used, or has expired.")).toBeVisible();

  await ui.signIn(page, portal.url);
  await ui.follow(page, "Outgoing email");
  await page.getByLabel("Encryption").selectOption("None");
  const fields = {
    "SMTP host": "127.0.0.1",
    Port: String(smtp.settings.port),
    Sender: "portal@example.com",
    User: "portal",
    Password: "right",
  };
  for (const [label, text] of Object.entries(fields))
    await page.getByLabel(label, { exact: true }).fill(text);
  await ui.button(page, "Save").click();
  await expect(page.getByText("It is set. Type a new one")).toBeVisible();
  await ui.button(page, "Send test email").click();
  await expect(page.getByText("250 Queued as 42")).toBeVisible();
  await ui.checkScreen(page, "email");

  await page.context().clearCookies();
  await ui.open(page, `${portal.url}/login/forgot`);
  await page.getByLabel("Email").fill("ada@example.com");
  await ui.checkScreen(page, "forgot");
  await ui.button(page, "Email me a link").click();
  await expect.poll(() => smtp.received.length).toBe(2);
  await choosePassword(/http:\S+/.exec(smtp.received[1].text)[0], "her second password");
  await ui.signIn(page, portal.url);
  await ui.follow(page, "Users");
  await ui.chooseFromMenu(page, "Actions for Ada", "Send an invitation");
  await ui.submitDialog(page, "Send");
  await expect.poll(() => smtp.received[2]?.text).toContain("Subject: Your invitation to Portico");
  smtp.close();
});

test("the audit trail is filtered, shows a diff, and exports as a spreadsheet would want it", async ({
  page,
  portal,
}) => {
  await portal.cli("module", "install", "catalog");
  await portal.cli("tenant", "create", "=HYPERLINK(1) é");
  const api = await portal.client();
  const { id } = (await api("/api/catalog/products", { name: "Desk", stockCount: 5 })).body;
  await api(`/api/catalog/products/${id}?api-version=2`, { name: "Standing desk", stockCount: 5 }, "PUT");
  await api("/api/catalog/products", { name: "" });
  await query(
    portal.env.DATABASE_URL,
    `insert into "Sys_Audit" (at, "tenantId", kind, "moduleId", action) select '2026-12-01', gen_random_uuid(), 'api', 'old', 'filler' from generate_series(1, 12000);
     update "Sys_Audit" set at = now() - interval '1 day' where action = 'filler'`,
  );
  await ui.signIn(page, portal.url);
  await ui.follow(page, "Audit trail");
  await expect(page.getByText("1–25 of 10,000+")).toBeVisible();
  await ui.checkScreen(page, "audit");
  const download = page.waitForEvent("download");
  await page.getByRole("link", { name: "Export CSV" }).click();
  const csv = await readFile(await (await download).path(), "utf8");
  expect([
    csv.startsWith('\uFEFF"Time (UTC)"'),
    csv.split('"filler"').length - 1,
    csv.includes(`"'=HYPERLINK(1) é"`),
  ]).toEqual([true, 12_000, true]);

  await page.getByLabel("Outcome").selectOption("Failed");
  await expect(page.getByRole("row")).toHaveText([/What/, /Create product.*Failed/]);
  await page.getByLabel("Outcome").selectOption("Any outcome");
  await page.getByLabel("Search by whole words").fill("standing");
  await expect(page.getByRole("row")).toHaveText([/What/, /Changed Standing desk/]);
  await page.getByLabel("Search by whole words").fill("updateProduct");
  await expect(page.getByRole("row")).toHaveText([/What/, /Update product/]);
  await page.getByRole("link", { name: "Update product" }).click();
  await expect(page.getByRole("row", { name: "Name Desk Standing desk" })).toBeVisible();
  await ui.checkScreen(page, "audit-entry");
  expect((await fetch(`${portal.url}/admin/audit/export`)).status).toBe(401);
});
