import { button, chooseFromMenu, expect, open, signIn, submitDialog, test } from "./support/fixtures";

test("an open form survives another tab's switch of side, sign-out or edit, and never saves in the wrong place", async ({
  page,
  context,
  portal,
}) => {
  await portal.cli("module", "install", "catalog");
  await portal.cli("tenant", "create", "Acme");
  const [host, acme] = [await portal.client(), await portal.client("Acme")];
  const other = await context.newPage();
  await signIn(page, portal.url);
  await open(page, `${portal.url}/m/catalog`);
  await button(page, "New product").click();

  await open(other, `${portal.url}/admin/tenants`);
  await chooseFromMenu(other, "Actions for Acme", "Open as this tenant");
  await expect(button(other, "Back to host")).toBeVisible();
  await submitDialog(page, "Create product", { Name: "Lamp" });
  await expect(page.getByText("another tab has switched to Acme")).toBeVisible();
  await context.clearCookies();
  await submitDialog(page, "Create product");
  await expect(page.getByText("Your session has ended")).toBeVisible();
  await signIn(other, portal.url);
  await submitDialog(page, "Create product");
  await expect(page.getByText("1–1 of 1")).toBeVisible();
  expect((await acme("/api/catalog/products")).body.total).toBe(0);

  const [{ id }] = (await host("/api/catalog/products")).body.items;
  await host(`/api/catalog/products/${id}?api-version=2`, { name: "Lamp", stockCount: 58 }, "PUT");
  await chooseFromMenu(page, "Actions for Lamp", "Edit");
  await submitDialog(page, "Save");
  await expect(page.getByText("Someone else changed this record")).toBeVisible();
  await submitDialog(page, "Cancel");
  await expect(page.getByRole("cell", { name: "58" })).toBeVisible();

  await open(page, `${portal.url}/m/catalog?q=lamp&page=9`);
  await page.getByRole("link", { name: "Lamp" }).click();
  await page.getByRole("main").getByRole("link", { name: "Products" }).click();
  await expect(page).toHaveURL(/\/m\/catalog\?q=lamp$/);

  await open(other, `${portal.url}/admin/roles`);
  await button(other, "New role").click();
  await other.getByLabel("Create, edit and delete products").check();
  await expect(other.getByLabel("View products")).toBeChecked();
  await open(other, `${portal.url}/admin/tenants`);
  await chooseFromMenu(other, "Actions for Acme", "Open as this tenant");
  await expect(button(other, "Back to host")).toBeVisible();
  await page.getByRole("link", { name: "Dashboard" }).click();
  await expect(button(page, "Back to host")).toBeVisible();
});
