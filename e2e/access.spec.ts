import { expect, test } from "./support/fixtures";
import { notesModule } from "./support/notes-module";
import { adminPassword } from "./support/portal-process";
import * as ui from "./support/ui";

test("roles, users, revocation and passwords", async ({ page, portal, browser }) => {
  await portal.install(await notesModule("1.0.0"));
  await ui.submitSignIn(page, portal.url, { password: "wrong" });
  await expect(page.getByText("The email, password or tenant is wrong.")).toBeVisible();
  await expect(page.getByLabel("Email")).toHaveValue("admin@example.com");
  await ui.signIn(page, portal.url);

  await ui.follow(page, "Roles");
  await ui.button(page, "New role").click();
  await ui.checkScreen(page, "role-form");
  await ui.submitDialog(page, "Create role", { Name: "Readers", "View notes": true });
  await expect(page.getByRole("cell", { name: "Readers", exact: true })).toBeVisible();
  await ui.checkScreen(page, "roles");
  await ui.follow(page, "Users");
  await ui.button(page, "New user").click();
  const zoe = { email: "zoë@example.com", password: "long enough" };
  await ui.submitDialog(page, "Create user", {
    Name: "Zoë",
    Email: zoe.email,
    Password: zoe.password,
    Readers: true,
  });
  await expect(page.getByRole("row", { name: /Zoë.*Readers/ })).toBeVisible();
  await ui.checkScreen(page, "users");
  await ui.chooseFromMenu(page, "Actions for Administrator", "Disable");
  await expect(page.getByText("This is the last administrator.")).toBeVisible();

  const hers = await (await browser.newContext()).newPage();
  await ui.signIn(hers, portal.url, zoe);
  await expect(ui.menu(hers).getByRole("link")).toHaveText(["Dashboard", "Notes"]);
  await ui.checkScreen(hers, "dashboard-reader");
  expect((await ui.open(hers, `${portal.url}/admin/users`)).status()).toBe(403);
  await ui.checkScreen(hers, "forbidden");
  await ui.open(hers, `${portal.url}/m/notes`);
  await ui.button(hers, "Call").click();
  await expect(hers.locator("output")).toContainText('You need the permission "Write notes".');

  await ui.follow(page, "Roles");
  await ui.chooseFromMenu(page, "Actions for Readers", "Edit");
  await ui.submitDialog(page, "Save", { "View notes": false });
  await expect(page.getByText("Role saved.")).toBeVisible();
  await ui.menu(hers).getByRole("link", { name: "Dashboard" }).click();
  await expect(ui.menu(hers).getByRole("link")).toHaveText(["Dashboard"]);
  expect((await hers.request.get(`${portal.url}/m/notes`)).status()).toBe(403);

  await ui.chooseFromMenu(hers, /Account menu/, "Change password");
  await hers.getByLabel("Current password").fill(zoe.password);
  await hers.getByLabel("New password").fill("a better one");
  await ui.checkScreen(hers, "account");
  await ui.button(hers, "Change password").click();
  await expect(hers.getByText("Password changed.")).toBeVisible();
  await ui.signIn(hers, portal.url, { ...zoe, password: "a better one" });
  await ui.signIn(hers, portal.url, await portal.cli("user", "reset-password", zoe.email));

  await ui.follow(page, "Users");
  await ui.chooseFromMenu(page, "Actions for Zoë", "Disable");
  await expect(page.getByText("Zoë is disabled")).toBeVisible();
  await hers.reload();
  await expect(hers).toHaveURL(/\/login/);
  await hers.context().close();

  const cookies = await page.context().cookies();
  await ui.chooseFromMenu(page, /Account menu/, "Sign out");
  await expect(page).toHaveURL(/\/login/);
  await page.context().addCookies(cookies);
  expect((await page.request.get(`${portal.url}/api/portico/users`)).status()).toBe(401);
});

test("a script signs in through next-auth's own routes", async ({ portal, request }) => {
  await portal.cli(
    "tenant",
    "create",
    "Acme",
    "--admin-password",
    adminPassword,
    "--admin-email",
    "boss@example.com",
  );
  const { csrfToken } = await (await request.get(`${portal.url}/api/auth/csrf`)).json();
  const form = { csrfToken, email: "boss@example.com", password: adminPassword, tenant: "acme" };
  const answer = await request.post(`${portal.url}/api/auth/callback/credentials`, { form, maxRedirects: 0 });
  expect(answer.headers().location).toBe(portal.url);
  expect((await (await request.get(`${portal.url}/api/auth/session`)).json()).user.email).toBe(
    "boss@example.com",
  );
  expect((await request.get(`${portal.url}/admin/modules`)).status()).toBe(403);
});
