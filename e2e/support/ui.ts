import { readFileSync } from "node:fs";
import { mkdir } from "node:fs/promises";
import { createRequire } from "node:module";
import { join } from "node:path";
import { expect, type Page } from "@playwright/test";
import { adminPassword } from "./portal-process";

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

/** Clicks an entry of the main menu, and opens its group first if that is folded. */
export async function follow(page: Page, name: string) {
  const link = menu(page).locator("a", { hasText: name });
  await expect(async () => {
    if (!(await link.isVisible()))
      await link.locator("xpath=ancestor::details[not(@open)]/summary").first().click({ timeout: 1000 });
    await link.click({ timeout: 2000 });
  }).toPass({ timeout: 30_000 });
}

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
  await expect(page).toHaveTitle(/Portico| · /);
  await page.evaluate(`window.axe || (() => { ${axeSource} })(); undefined`);
  // A toast can fade at any moment, and axe would then measure its contrast halfway.
  await page.addStyleTag({
    content:
      "[data-sonner-toast], [data-sonner-toast] > * { opacity: 1 !important; transition: none !important }",
  });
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
