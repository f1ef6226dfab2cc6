import { rm } from "node:fs/promises";
import { join } from "node:path";
import type { Page } from "@playwright/test";
import { expect, query, test } from "./support/fixtures";
import { notesModule } from "./support/notes-module";
import type { PortalProcess } from "./support/portal-process";
import * as ui from "./support/ui";

async function upload(page: Page, portal: PortalProcess, archive: Buffer) {
  await ui.open(page, `${portal.url}/admin/modules`);
  await ui.button(page, "Upload a package").click();
  await page
    .getByLabel("Package", { exact: true })
    .setInputFiles({ name: "notes.tgz", mimeType: "application/gzip", buffer: archive });
  await ui.submitDialog(page, "Upload");
}

test("a module built after the portal is installed, updated, rolled back, disabled and repaired", async ({
  page,
  portal,
  context,
}) => {
  const [first, second, throwing] = [
    await notesModule("1.0.0"),
    await notesModule("1.1.0"),
    await notesModule("1.2.0", { fails: true }),
  ];
  const api = await portal.client();
  const detail = `${portal.url}/admin/modules/notes`;
  const rawPage = () => page.request.get(`${portal.url}/m/notes`);
  await ui.signIn(page, portal.url);

  await test.step("install, after seeing the plan", async () => {
    await upload(page, portal, first);
    await ui.button(page, "Install").click();
    await expect(page.getByRole("dialog")).toContainText(/0001_notes.*View notes, Write notes/);
    await expect(page.getByRole("dialog").getByRole("button", { name: "Install" })).toBeDisabled();
    await ui.checkScreen(page, "module-plan");
    await ui.submitDialog(page, "Install", { "I trust this code": true });
    await expect(page.getByText("Install Notes 1.0.0: done")).toBeVisible();
    await expect(ui.menu(page).getByRole("link", { name: "Notes" })).toBeVisible();
  });

  await test.step("its menu, page and client component are in the raw HTML", async () => {
    const html = (await (await rawPage()).text()).replace(/<script.*?<\/script>/gs, "");
    expect(html).toMatch(/<nav aria-label="Main".*aria-current="page"[^>]*href="\/m\/notes"/s);
    expect(html).toMatch(/<h1[^>]*>Notes 1.0.0<.*Clicked 3.*<em>From the server/s);
  });

  await test.step("click a client component and submit actions", async () => {
    await ui.follow(page, "Notes");
    await expect(ui.menu(page).getByRole("link", { name: "Notes" })).toHaveAttribute("aria-current", "page");
    await expect(page.getByText("Queried 0")).toBeVisible();
    await ui.button(page, "Clicked 3").click();
    await expect(ui.button(page, "Clicked 4")).toBeVisible();
    await expect(page.getByText("Spaced out")).toHaveCSS("letter-spacing", "7px");
    await page.getByLabel("Text").fill("x");
    await ui.button(page, "Add").click();
    await expect(page.getByLabel("Text")).toHaveAccessibleDescription("Use at least 2 characters.");
    await expect(page.getByLabel("Text")).toHaveValue("x");
    await page.getByLabel("Text").fill("café <b>");
    await ui.button(page, "Add").click();
    await ui.button(page, "Call").click();
    await expect(page.getByRole("link", { name: "from the island" })).toBeVisible();
    await page.getByRole("link", { name: "café <b>" }).click();
    await expect(page.getByRole("heading", { name: "Note: café <b>" })).toBeVisible();
  });

  await test.step("update under steady requests", async () => {
    const failures: string[] = [];
    const versions = new Set<string>();
    const deadline = Date.now() + 60_000;
    let isDone = false;
    const keepAsking = async (ask: () => Promise<unknown>) => {
      while (!isDone && Date.now() < deadline) await ask().catch((error) => failures.push(error.message));
    };
    const askPage = async () => expect(await (await rawPage()).text()).toMatch(/Clicked 3.*from the island/s);
    const askApi = async () => {
      const { body } = await api("/api/notes/count");
      expect(body.count).toBe(2);
      versions.add(body.version);
    };
    const load = Promise.all([askPage, askApi, askApi].map(keepAsking));
    await upload(page, portal, second);
    await ui.button(page, "Update to 1.1.0").click();
    await ui.submitDialog(page, "Update", { "I trust this code": true });
    await expect(page.getByText("Update Notes to 1.1.0: done")).toBeVisible();
    await expect.poll(() => [...versions]).toEqual(["1.0.0", "1.1.0"]);
    isDone = true;
    await load;
    expect(failures).toEqual([]);
  });

  await test.step("an update that throws leaves the old version serving", async () => {
    await upload(page, portal, throwing);
    await ui.button(page, "Update to 1.2.0").click();
    await ui.submitDialog(page, "Update", { "I trust this code": true });
    await expect(
      page.getByText(
        'Component "notes/core" 1.2.0 failed in onApplicationInitialization: the licence file is missing',
      ),
    ).toBeVisible();
    await ui.checkScreen(page, "module-failed");
    expect(await (await rawPage()).text()).toContain("Notes 1.1.0");
  });

  await test.step("roll back", async () => {
    await ui.chooseFromMenu(page, "More", "Roll back to 1.0.0");
    await ui.submitDialog(page, "Roll back");
    await expect(page.getByText("Roll back Notes to 1.0.0: done")).toBeVisible();
    expect((await api("/api/notes/count")).body).toEqual({ version: "1.0.0", count: 2 });
  });

  await test.step("disable, and lose its menu, pages and actions", async () => {
    const staleTab = await context.newPage();
    await ui.open(staleTab, `${portal.url}/m/notes`);
    await ui.chooseFromMenu(page, "More", "Disable");
    await ui.submitDialog(page, "Disable");
    await expect(page.getByText("Disable Notes: done")).toBeVisible();
    await expect(ui.menu(page).getByRole("link", { name: "Notes" })).toHaveCount(0);
    expect((await rawPage()).status()).toBe(404);
    expect((await api("/api/notes/count")).status).toBe(404);
    await ui.button(staleTab, "Call").click();
    await expect(staleTab.locator("output")).toContainText("This action is gone");
    await staleTab.close();
    await portal.cli("module", "enable", "notes");
  });

  await test.step("a lost manifest is MissingFiles after a restart, and Repair mends it", async () => {
    await page.goto("about:blank");
    await rm(join(portal.dataDir, "modules/notes/1.0.0/manifest.json"));
    await portal.restart();
    expect(await portal.cli("module", "list")).toContainEqual(
      expect.objectContaining({ id: "notes", state: "MissingFiles", isEnabled: true, isSystem: false }),
    );
    expect((await rawPage()).status()).toBe(404);
    await ui.open(page, detail);
    await expect(page.getByText("Missing files")).toBeVisible();
    await ui.chooseFromMenu(page, "More", "Repair");
    await ui.submitDialog(page, "Repair");
    await expect(page.getByText("Repair Notes: done")).toBeVisible();
    expect((await api("/api/notes/count")).body).toEqual({ version: "1.0.0", count: 2 });
    await page.getByRole("link", { name: "History" }).click();
    await expect(page.getByRole("row")).toHaveCount(8);
    await ui.checkScreen(page, "module-history");
  });

  await test.step("uninstalling keeps the data, and purging needs the name typed", async () => {
    await ui.chooseFromMenu(page, "More", "Uninstall");
    await ui.submitDialog(page, "Uninstall");
    await expect(page.getByText("Uninstall Notes: done")).toBeVisible();
    expect(await query(portal.env.DATABASE_URL, "select 1 from mod_notes.notes")).toHaveLength(2);
    await ui.chooseFromMenu(page, "More", "Purge data");
    await expect(page.getByRole("dialog").getByRole("button", { name: "Purge" })).toBeDisabled();
    await ui.submitDialog(page, "Purge", { 'Type "notes" to confirm': "notes" });
    await expect(page.getByText("Purge notes: done")).toBeVisible();
    expect(
      await query(portal.env.DATABASE_URL, "select 1 from pg_namespace where nspname = 'mod_notes'"),
    ).toEqual([]);
  });
});

test("module pages have an error boundary, redirects, confined styles and forms that need no JavaScript", async ({
  page,
  portal,
  browser,
  expectedErrors,
}) => {
  expectedErrors.push(/status of 500/, /Server Components render|Minified React error #4(19|41)/);
  await portal.install(await notesModule("1.0.0", { files: { "src/broken-widget.txt": "" } }));
  expect(await (await fetch(`${portal.url}/m/notes/public`)).text()).toContain("For anyone");
  expect((await fetch(`${portal.url}/m/notes`, { redirect: "manual" })).headers.get("location")).toBe(
    "/login?next=%2Fm%2Fnotes",
  );
  await ui.signIn(page, portal.url);
  await expect(page.getByRole("region", { name: "Fine widget" })).toContainText("Widget of 1.0.0");
  await expect(page.getByRole("region", { name: "Bad widget" })).toContainText("This widget failed.");

  const broken = await ui.open(page, `${portal.url}/m/notes/broken`);
  await expect(page.getByRole("heading", { name: "This module's page failed" })).toBeVisible();
  await expect(ui.menu(page)).toBeVisible();
  expect(await broken.text()).not.toContain("secret detail");
  await ui.checkScreen(page, "module-error");

  await ui.open(page, `${portal.url}/m/notes`);
  await page.evaluate(() => document.querySelector("aside").classList.add("tracking-[7px]"));
  await expect(page.locator("aside")).toHaveCSS("letter-spacing", "normal");
  await ui.button(page, "Add and go").click();
  await expect(page.getByRole("heading", { name: "Note: went" })).toBeVisible();

  const plain = await (
    await browser.newContext({ javaScriptEnabled: false, storageState: await page.context().storageState() })
  ).newPage();
  await plain.goto(`${portal.url}/m/notes`);
  await expect(plain.getByRole("link", { name: "went" })).toBeVisible();
  await plain.getByLabel("Text").fill("y");
  await ui.button(plain, "Add").click();
  await expect(plain.getByLabel("Text")).toHaveAccessibleDescription("Use at least 2 characters.");
  await expect(plain.getByLabel("Text")).toHaveValue("y");
  await plain.getByLabel("Text").fill("without scripts");
  await ui.button(plain, "Add").click();
  await expect(plain.getByRole("link", { name: "without scripts" })).toBeVisible();
  await plain.context().close();
});
