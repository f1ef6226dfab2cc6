import {
  button,
  checkScreen,
  chooseFromMenu,
  expect,
  menu,
  open,
  signIn,
  submitDialog,
  submitSignIn,
  test,
} from "./support/fixtures";
import { notesModule } from "./support/notes-module";
import { adminPassword } from "./support/portal-process";

test("roles, users, revocation and passwords", async ({ page, portal, browser }) => {
  await portal.install(await notesModule("1.0.0"));
  await submitSignIn(page, portal.url, { password: "wrong" });
  await expect(page.getByText("The email, password or tenant is wrong.")).toBeVisible();
  await expect(page.getByLabel("Email")).toHaveValue("admin@example.com");
  await signIn(page, portal.url);

  await menu(page).getByRole("link", { name: "Roles" }).click();
  await button(page, "New role").click();
  await checkScreen(page, "role-form");
  await submitDialog(page, "Create role", { Name: "Readers", "View notes": true });
  await expect(page.getByRole("cell", { name: "Readers", exact: true })).toBeVisible();
  await checkScreen(page, "roles");
  await menu(page).getByRole("link", { name: "Users" }).click();
  await button(page, "New user").click();
  const zoe = { email: "zoë@example.com", password: "long enough" };
  await submitDialog(page, "Create user", {
    Name: "Zoë",
    Email: zoe.email,
    Password: zoe.password,
    Readers: true,
  });
  await expect(page.getByRole("row", { name: /Zoë.*Readers/ })).toBeVisible();
  await checkScreen(page, "users");
  await chooseFromMenu(page, "Actions for Administrator", "Disable");
  await expect(page.getByText("This is the last administrator.")).toBeVisible();

  const hers = await (await browser.newContext()).newPage();
  await signIn(hers, portal.url, zoe);
  await expect(menu(hers).getByRole("link")).toHaveText(["Dashboard", "Notes"]);
  await checkScreen(hers, "dashboard-reader");
  expect((await open(hers, `${portal.url}/admin/users`)).status()).toBe(403);
  await checkScreen(hers, "forbidden");
  await open(hers, `${portal.url}/m/notes`);
  await button(hers, "Call").click();
  await expect(hers.locator("output")).toContainText('You need the permission "Write notes".');

  await menu(page).getByRole("link", { name: "Roles" }).click();
  await chooseFromMenu(page, "Actions for Readers", "Edit");
  await submitDialog(page, "Save", { "View notes": false });
  await expect(page.getByText("Role saved.")).toBeVisible();
  await menu(hers).getByRole("link", { name: "Dashboard" }).click();
  await expect(menu(hers).getByRole("link")).toHaveText(["Dashboard"]);
  expect((await hers.request.get(`${portal.url}/m/notes`)).status()).toBe(403);

  await chooseFromMenu(hers, /Account menu/, "Change password");
  await hers.getByLabel("Current password").fill(zoe.password);
  await hers.getByLabel("New password").fill("a better one");
  await checkScreen(hers, "account");
  await button(hers, "Change password").click();
  await expect(hers.getByText("Password changed.")).toBeVisible();
  await signIn(hers, portal.url, { ...zoe, password: "a better one" });
  await signIn(hers, portal.url, await portal.cli("user", "reset-password", zoe.email));

  await menu(page).getByRole("link", { name: "Users" }).click();
  await chooseFromMenu(page, "Actions for Zoë", "Disable");
  await expect(page.getByText("Zoë is disabled")).toBeVisible();
  await hers.reload();
  await expect(hers).toHaveURL(/\/login/);
  await hers.context().close();

  const cookies = await page.context().cookies();
  await chooseFromMenu(page, /Account menu/, "Sign out");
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
