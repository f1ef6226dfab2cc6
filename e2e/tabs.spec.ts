import { expect, test } from "./support/fixtures";
import * as ui from "./support/ui";

test("an open form survives another tab's switch of side, sign-out or edit, and never saves in the wrong place", async ({
  page,
  context,
  portal,
}) => {
  await portal.cli("module", "install", "catalog");
  await portal.cli("tenant", "create", "Acme");
  const [host, acme] = [await portal.client(), await portal.client("Acme")];
  const other = await context.newPage();
  await ui.signIn(page, portal.url);
  await ui.open(page, `${portal.url}/m/catalog`);
  await ui.button(page, "New product").click();

  await ui.open(other, `${portal.url}/admin/tenants`);
  await ui.chooseFromMenu(other, "Actions for Acme", "Open as this tenant");
  await expect(ui.button(other, "Back to host")).toBeVisible();
  await ui.submitDialog(page, "Create product", { Name: "Lamp" });
  await expect(page.getByText("another tab has switched to Acme")).toBeVisible();
  await context.clearCookies();
  await ui.submitDialog(page, "Create product");
  await expect(page.getByText("Your session has ended")).toBeVisible();
  await ui.signIn(other, portal.url);
  await ui.submitDialog(page, "Create product");
  await expect(page.getByText("1–1 of 1")).toBeVisible();
  expect((await acme("/api/catalog/products")).body.total).toBe(0);

  const [{ id }] = (await host("/api/catalog/products")).body.items;
  await host(`/api/catalog/products/${id}?api-version=2`, { name: "Lamp", stockCount: 58 }, "PUT");
  await ui.chooseFromMenu(page, "Actions for Lamp", "Edit");
  await ui.submitDialog(page, "Save");
  await expect(page.getByText("Someone else changed this record")).toBeVisible();
  await ui.submitDialog(page, "Cancel");
  await expect(page.getByRole("cell", { name: "58" })).toBeVisible();

  await ui.open(page, `${portal.url}/m/catalog?q=lamp&page=9`);
  await page.getByRole("link", { name: "Lamp" }).click();
  await page.getByRole("main").getByRole("link", { name: "Products" }).click();
  await expect(page).toHaveURL(/\/m\/catalog\?q=lamp$/);

  await ui.open(other, `${portal.url}/admin/roles`);
  await ui.button(other, "New role").click();
  await other.getByLabel("Create, edit and delete products").check();
  await expect(other.getByLabel("View products")).toBeChecked();
  await ui.open(other, `${portal.url}/admin/tenants`);
  await ui.chooseFromMenu(other, "Actions for Acme", "Open as this tenant");
  await expect(ui.button(other, "Back to host")).toBeVisible();
  await page.getByRole("link", { name: "Dashboard" }).click();
  await expect(ui.button(page, "Back to host")).toBeVisible();
});
