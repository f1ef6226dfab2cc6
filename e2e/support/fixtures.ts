import { readFileSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { createRequire } from "node:module";
import { join } from "node:path";
import { test as base, expect, type Page } from "@playwright/test";
import { parseConnectionString } from "../../lib/foundation/data/connection-strings/parse-connection-string";
import { withClient } from "../../lib/foundation/data/open-client";
import { openTestServer, type TestServer } from "../../lib/testing/test-server";
import { adminPassword, type PortalOptions, PortalProcess } from "./portal-process";

export { expect };

interface Fixtures {
  postgres: TestServer;
  /** Makes a portal on a new database, without starting it. */
  createPortal(options?: PortalOptions): Promise<PortalProcess>;
  portal: PortalProcess;
  /** Patterns of the console errors that a test means to cause. Any other fails it. */
  expectedErrors: RegExp[];
}

export const test = base.extend<Fixtures>({
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern
  postgres: async ({}, use) => {
    const server = await openTestServer();
    await use(server);
    await server.stop();
  },
  createPortal: async ({ postgres, context }, use, testInfo) => {
    const made: PortalProcess[] = [];
    await use(async (options = {}) => {
      made.push(
        await PortalProcess.create({
          ...options,
          env: { DATABASE_URL: postgres.newDatabase(), ...options.env },
        }),
      );
      return made.at(-1);
    });
    if (testInfo.status !== "passed") for (const { output } of made) console.log(output.slice(-6000));
    // A page that polls would report the portal's end as an error.
    await Promise.all(context.pages().map((page) => page.close()));
    await Promise.all(made.map((portal) => portal.remove()));
  },
  portal: async ({ createPortal }, use) => use(await (await createPortal()).start()),
  expectedErrors: [
    async ({ context }, use) => {
      // A status that a test provokes is asserted there, and the browser logs it regardless.
      const expected = [/responded with a status of (40[0-9]|503)/];
      const errors: string[] = [];
      context.on("console", (message) => void (message.type() === "error" && errors.push(message.text())));
      context.on("weberror", (error) => errors.push(error.error().message));
      context.on(
        "request",
        (request) =>
          void (
            /^https?:\/\/(?!127\.0\.0\.1|(\S+\.)?localhost)/.test(request.url()) &&
            errors.push(`Fetched ${request.url()}`)
          ),
      );
      await use(expected);
      expect(errors.filter((text) => !expected.some((pattern) => pattern.test(text)))).toEqual([]);
    },
    { auto: true },
  ],
});

/** Goes to a page and waits until it answers to clicks. */
export async function open(page: Page, url: string) {
  const response = await page.goto(url);
  await page.locator("html[data-hydrated]").waitFor({ state: "attached" });
  return response;
}

export async function submitSignIn(
  page: Page,
  url: string,
  { email = "admin@example.com", password = adminPassword, tenant = "" } = {},
) {
  await page.context().clearCookies();
  await open(page, `${url}/login`);
  await page.getByLabel("Email").fill(email);
  await page.getByLabel("Password").fill(password);
  if (tenant) await page.getByLabel("Tenant").fill(tenant);
  await page.getByRole("button", { name: "Sign in", exact: true }).click();
}

export async function signIn(...args: Parameters<typeof submitSignIn>) {
  await submitSignIn(...args);
  await expect(args[0].getByRole("heading", { name: "Dashboard" })).toBeVisible();
}

export const button = (page: Page, name: string | RegExp) => page.getByRole("button", { name, exact: true });

export const menu = (page: Page) => page.getByRole("navigation", { name: "Main" });

export async function chooseFromMenu(page: Page, label: string | RegExp, item: string | RegExp) {
  await button(page, label).click();
  await page.getByRole("menuitem", { name: item, exact: true }).click();
}

/** Fills the open dialog by label, and presses one of its buttons. */
export async function submitDialog(page: Page, name: string, fields: Record<string, string | boolean> = {}) {
  const dialog = page.getByRole("dialog");
  for (const [label, value] of Object.entries(fields)) {
    const field = dialog.getByLabel(label, { exact: true });
    await (typeof value === "boolean" ? field.setChecked(value) : field.fill(value));
  }
  await dialog.getByRole("button", { name, exact: true }).click();
}

export function query(url: string, text: string) {
  return withClient(parseConnectionString(url), async (sql) => [...(await sql.unsafe(text))]);
}

const axeSource = readFileSync(createRequire(import.meta.url).resolve("axe-core/axe.min.js"), "utf8");

/**
 * Fails on a serious axe finding in either theme, or on a page that scrolls sideways at 375 px.
 * With PORTICO_SCREENSHOTS set, it also saves a picture of each to that folder.
 */
export async function checkScreen(page: Page, name: string, exclude: string[] = []) {
  const folder = process.env.PORTICO_SCREENSHOTS;
  const capture = async (variant: string) => {
    if (!folder) return;
    await mkdir(folder, { recursive: true });
    await page.screenshot({ path: join(folder, `${name}-${variant}.png`), caret: "initial" });
  };
  await expect(page).toHaveTitle(/Portico/);
  await page.evaluate(`window.axe || (() => { ${axeSource} })(); undefined`);
  for (const colorScheme of ["dark", "light"] as const) {
    await page.emulateMedia({ colorScheme });
    // Only colours differ between the themes.
    const rules = colorScheme === "dark" ? { runOnly: ["color-contrast", "link-in-text-block"] } : {};
    const findings = await page.evaluate(
      async ({ exclude, rules }) => {
        await new Promise((resolve) => requestAnimationFrame(() => requestAnimationFrame(resolve)));
        const { violations } = await Reflect.get(window, "axe").run(
          { exclude },
          { resultTypes: ["violations"], ...rules },
        );
        return violations
          .filter(({ impact }) => ["serious", "critical"].includes(impact))
          .map(({ id, nodes }) => `${id}: ${nodes[0].html}`);
      },
      { exclude, rules },
    );
    await capture(colorScheme);
    expect.soft(findings, `${name}, ${colorScheme}`).toEqual([]);
  }
  const size = page.viewportSize();
  await page.setViewportSize({ width: 375, height: 720 });
  await capture("narrow");
  expect
    .soft(await page.evaluate(() => document.documentElement.scrollWidth), `${name} at 375 px`)
    .toBeLessThanOrEqual(375);
  await page.setViewportSize(size);
}
