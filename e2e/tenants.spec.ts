import { startProxy } from "../test-support/free-port";
import { expect, query, test } from "./support/fixtures";
import { notesModule } from "./support/notes-module";
import * as ui from "./support/ui";

test("a tenant is created, gets products, and is moved to a new database", async ({
  page,
  portal,
  postgres,
}) => {
  await portal.cli("module", "install", "catalog");
  await ui.signIn(page, portal.url);
  await ui.follow(page, "Tenants");
  await ui.button(page, "New tenant").click();
  await ui.submitDialog(page, "Create tenant", {
    Name: "Acme Ltd",
    "Administrator's email": "boss@example.com",
  });
  const boss = {
    email: "boss@example.com",
    password: await page.getByLabel("Password", { exact: true }).inputValue(),
  };
  await ui.submitDialog(page, "Done");
  await ui.checkScreen(page, "tenants");

  await ui.chooseFromMenu(page, "Actions for Acme Ltd", "Open as this tenant");
  await expect(page.getByText("You are working as the tenant Acme Ltd")).toBeVisible();
  await expect(ui.menu(page).locator("a", { hasText: "Modules" })).toHaveCount(0);
  await ui.follow(page, "Products");
  await ui.button(page, "Add sample data").click();
  await expect(page.getByText("1–6 of 6")).toBeVisible();
  await ui.checkScreen(page, "tenant-visit");
  await ui.button(page, "Back to host").click();

  const target = postgres.newDatabase();
  await ui.chooseFromMenu(page, "Actions for Acme Ltd", "Database connection strings");
  await expect(page.getByRole("row", { name: /Catalog.*the host's Default/ })).toBeVisible();
  await page.getByLabel("Default connection string").fill("Host=127.0.0.1;Databse=acme");
  await ui.button(page, "Test").click();
  await expect(page.getByLabel("Default connection string")).toHaveAccessibleDescription(
    /Unknown key "Databse"/,
  );
  await page.getByLabel("Default connection string").fill("");
  await page.getByLabel("Use module specific database connection string").check();
  await page.getByLabel("Catalog connection string").fill(target);
  await ui.button(page, "Test").click();
  await expect(page.getByText("The database will be created.")).toBeVisible();
  await expect(page.getByRole("row", { name: /Catalog.*the tenant's Catalog/ })).toBeVisible();
  await ui.checkScreen(page, "connections");
  await ui.button(page, "Save").click();
  await page.getByLabel("Start empty").check();
  await expect(page.getByText("will no longer see their present data")).toBeVisible();
  await ui.checkScreen(page, "connections-save");
  await ui.submitDialog(page, "Save and move", { "Move it": true });
  await expect(page.getByText("The data was moved and verified")).toBeVisible();
  await ui.checkScreen(page, "connections-moved");
  expect(await query(target, "select name from mod_catalog.products")).toHaveLength(6);
  expect(await (await page.request.get(page.url())).text()).not.toContain(new URL(target).password);
  await ui.button(page, "Remove the old copy").click();
  await ui.submitDialog(page, "Remove", { 'Type "Acme Ltd" to confirm': "Acme Ltd" });
  await expect(page.getByText("The old copy is removed.")).toBeVisible();
  expect(await query(portal.env.DATABASE_URL, "select 1 from mod_catalog.products")).toEqual([]);

  const subdomain = portal.url.replace("127.0.0.1", "acme-ltd.localhost");
  await ui.signIn(page, subdomain, boss);
  await ui.follow(page, "Products");
  await expect(page.getByText("1–6 of 6")).toBeVisible();
  await portal.cli("module", "disable", "catalog", "--tenant", "Acme Ltd");
  await ui.chooseFromMenu(page, "Actions for Whiteboard", "Delete");
  await ui.submitDialog(page, "Delete product", { 'Type "Whiteboard" to confirm': "Whiteboard" });
  await expect(page.getByText("This action is gone")).toBeVisible();
  expect((await ui.open(page, `${subdomain}/m/catalog`)).status()).toBe(404);
  await expect(ui.menu(page).getByRole("link", { name: "Products" })).toHaveCount(0);

  await ui.signIn(page, portal.url);
  await ui.open(page, `${portal.url}/admin/tenants/acme-ltd/modules`);
  await ui.checkScreen(page, "tenant");
  await ui.button(page, "Switch on Catalog").click();
  await expect(page.getByText("Catalog is on for Acme Ltd.")).toBeVisible();
  await ui.button(page, "Switch off Catalog").click();
  await ui.submitDialog(page, "Switch off");
  await expect(page.getByText("Catalog is off for Acme Ltd.")).toBeVisible();
  await ui.chooseFromMenu(page, "Actions for Acme Ltd", "Suspend");
  await ui.submitDialog(page, "Suspend");
  await expect(page.getByText("Acme Ltd is suspended.")).toBeVisible();
  await ui.submitSignIn(page, portal.url, { ...boss, tenant: "ACME LTD" });
  await expect(page.getByText("Acme Ltd is suspended.")).toBeVisible();
});

test("an update migrates 20 dedicated tenants while one is unreachable, which is then mended from the screen", async ({
  page,
  portal,
  postgres,
}) => {
  await portal.install(await notesModule("1.0.0"));
  const api = await portal.client();
  const proxy = await startProxy(postgres.newDatabase());
  const names = Array.from({ length: 20 }, (_, index) => `tenant-${index}`);
  const password = "long enough";
  for (const name of names) {
    await api("/api/portico/tenants", { name, adminPassword: password });
    await api(
      `/api/portico/tenants/${name}/connections`,
      { strings: { Default: name === "tenant-7" ? proxy.url : postgres.newDatabase() }, data: "start-empty" },
      "PATCH",
    );
  }
  expect((await portal.cli("tenant", "migrate")).counts.current).toBe(21);

  proxy.set("cut");
  await portal.install(await notesModule("1.1.0"));
  await expect
    .poll(async () => (await api("/api/portico/migrations")).body.counts)
    .toEqual({ current: 20, behind: 0, running: 0, failed: 1 });
  const openNotesAs = async (tenant: string) => {
    const { csrfToken } = await (await page.request.get(`${portal.url}/api/auth/csrf`)).json();
    await page.request.post(`${portal.url}/api/auth/callback/credentials`, {
      form: { csrfToken, email: "admin@example.com", password, tenant },
      maxRedirects: 0,
    });
    const answer = await page.request.get(`${portal.url}/m/notes`);
    return [answer.status(), answer.headers()["retry-after"], (await answer.text()).includes("Notes 1.1.0")];
  };
  for (const name of names)
    expect(await openNotesAs(name), name).toEqual(
      name === "tenant-7" ? [503, "5", false] : [200, undefined, true],
    );
  expect(await portal.tryCli(["tenant", "migrate", "tenant-7"])).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("tenant-7, Notes: Cannot connect"),
  });

  await ui.signIn(page, portal.url);
  await ui.follow(page, "Databases");
  await expect(page.getByRole("row").nth(1)).toContainText(/tenant-7.*Failed.*Cannot connect/);
  await ui.checkScreen(page, "databases");
  await page.getByLabel("Search tenants and databases").fill("tenant-7");
  await expect(page.getByText("1–1 of 1")).toBeVisible();
  proxy.set("open");
  await ui.chooseFromMenu(page, "Actions for tenant-7, Notes", "Apply database migrations");
  await expect(page.getByRole("row").nth(1)).toContainText("Current");
  expect(await openNotesAs("tenant-7")).toEqual([200, undefined, true]);
  proxy.close();
});
