import { expect, test } from "./support/fixtures";
import * as ui from "./support/ui";

test("toasts stack, and each is dismissed by itself", async ({ page, portal }) => {
  await portal.cli("module", "install", "catalog");
  await ui.signIn(page, portal.url);
  await ui.open(page, `${portal.url}/admin/databases`);
  await ui.button(page, "Apply all migrations").click();
  const toasts = page.getByRole("region", { name: /Notifications/ }).getByRole("listitem");
  // They stay for as long as the pointer is on them.
  await toasts.hover();
  await ui.button(page, /^Actions for Host/).press("Enter");
  await page.getByRole("menuitem", { name: "Apply database migrations" }).press("Enter");
  await expect(toasts).toHaveText(["Migrations are queued for Host.", "Migrations are queued."]);
  await toasts.last().getByRole("button", { name: "Dismiss" }).click();
  await expect(toasts).toHaveText(["Migrations are queued for Host."]);
  await toasts.hover();
  await ui.checkScreen(page, "toasts");

  await page.setViewportSize({ width: 375, height: 720 });
  await ui.open(page, `${portal.url}/admin/databases`);
  await ui.button(page, "Apply all migrations").click();
  await expect(toasts).toBeInViewport({ ratio: 1 });
});

test("the palette finds a page by any of its words, and works by keyboard", async ({ page, portal }) => {
  await ui.signIn(page, portal.url);
  await ui.open(page, portal.url);
  const search = page.getByRole("combobox", { name: "Page" });
  await page.keyboard.press("Control+k");
  await expect(search).toBeFocused();
  await ui.checkScreen(page, "palette-all");
  await page.keyboard.press("ArrowUp");
  await expect(page.getByRole("option").last()).toHaveAttribute("aria-selected", "true");
  await search.fill("no such page");
  await expect(page.getByText("No matches.")).toBeVisible();
  await page.keyboard.press("Control+k");
  await expect(search).toBeHidden();

  await page.keyboard.press("Control+k");
  await search.fill("ÉMAIL  out");
  await expect(page.getByRole("option")).toHaveText([/^Outgoing email/]);
  await page.keyboard.press("Enter");
  await expect(page).toHaveURL(/\/admin\/email$/);
});
