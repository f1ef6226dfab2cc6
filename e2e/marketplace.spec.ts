import { makeModule } from "../test-support/make-module";
import { expect, test } from "./support/fixtures";
import * as ui from "./support/ui";

test("a newcomer installs Catalog and works with products", async ({ page, portal }) => {
  await ui.open(page, `${portal.url}/admin/modules`);
  await expect(page).toHaveURL(/\/login\?next=/);
  await ui.checkScreen(page, "login");
  await ui.signIn(page, portal.url);
  await ui.checkScreen(page, "dashboard-new");

  await page.getByRole("link", { name: "Install a module" }).click();
  await expect(page.getByRole("heading", { name: "Catalog" })).toBeVisible();
  await ui.checkScreen(page, "marketplace");
  await page.getByLabel("Search modules").fill("stock counts");
  await expect(page).toHaveURL(/q=stock/);
  await expect(page.getByRole("main").getByRole("listitem")).toHaveText([/^Catalog/]);
  await page.getByLabel("Status").selectOption("Installed");
  await expect(page.getByText("No matches")).toBeVisible();
  await page.getByLabel("Status").selectOption("Not installed");
  await page.getByRole("link", { name: /^Catalog/ }).click();
  await expect(page.locator(".readme").getByRole("table")).toBeVisible();
  await ui.checkScreen(page, "module-detail");
  await ui.button(page, "Install").click();
  await ui.submitDialog(page, "Install");

  await ui.follow(page, "Products");
  await expect(page.getByText("No products yet")).toBeVisible();
  await ui.checkScreen(page, "products-empty");
  await ui.button(page, "Add sample data").click();
  await expect(page.getByText("1–6 of 6")).toBeVisible();
  await ui.button(page, "New product").click();
  await ui.submitDialog(page, "Create product", { Name: " ", "Stock count": "1.5" });
  await expect(page.getByLabel("Name", { exact: true })).toHaveAccessibleDescription("This is required.");
  await expect(page.getByLabel("Stock count")).toHaveAccessibleDescription("This must be a whole number.");
  await ui.checkScreen(page, "product-form");
  await ui.submitDialog(page, "Create product", { Name: "100% <cotton> Écharpe", "Stock count": "7" });
  await expect(page.getByText("1–7 of 7")).toBeVisible();
  await ui.checkScreen(page, "products");

  await page.getByRole("link", { name: "Stock count" }).click();
  await expect(page.getByRole("row").nth(1)).toContainText("Whiteboard");
  await page.getByLabel("Search products").fill("% <COTTON> é");
  await expect(page.getByText("1–1 of 1")).toBeVisible();
  await ui.chooseFromMenu(page, "Actions for 100% <cotton> Écharpe", "Edit");
  await ui.submitDialog(page, "Save", { "Stock count": "70" });
  await expect(page.getByRole("cell", { name: "70", exact: true })).toBeVisible();
  await page.getByRole("link", { name: "100% <cotton> Écharpe" }).click();
  await expect(page.getByRole("heading", { name: "100% <cotton> Écharpe" })).toBeVisible();
  await ui.checkScreen(page, "product");
  const productUrl = page.url();
  await ui.button(page, "Delete").click();
  await ui.submitDialog(page, "Delete product", {
    'Type "100% <cotton> Écharpe" to confirm': "100% <cotton> Écharpe",
  });
  await expect(page.getByText("1–6 of 6")).toBeVisible();
  expect((await ui.open(page, productUrl)).status()).toBe(404);
  await ui.checkScreen(page, "not-found");

  await page.keyboard.press("Control+k");
  await page.keyboard.type("dash");
  await ui.checkScreen(page, "palette");
  await page.keyboard.press("Enter");
  await expect(page.getByRole("region", { name: "Stock" })).toContainText("Products6Units220");
  await expect(page.getByRole("region", { name: "Recent operations" })).toContainText(
    "Install Catalog 1.1.0",
  );
  await expect(page.getByRole("link", { name: "Modules running 5" })).toBeVisible();
});

test("the detail page falls back from README to description, and the plan names dependencies", async ({
  page,
  portal,
}) => {
  const readme =
    "# Hello é\r\n\r\n<script>window.hacked = 1</script>\r\n\r\n[x](javascript:alert(1)) ![tracker](https://example.com/a.png)";
  await portal.install(
    await makeModule({
      id: "with-readme",
      files: { "ReadMe.MD": Buffer.from(`\uFEFF${readme}`, "utf16le") },
    }),
  );
  await portal.install(await makeModule({ id: "bare" }));
  const needy = await makeModule({
    id: "needy",
    manifest: { description: "Only a description.", dependencies: { catalog: "^1" } },
  });
  await ui.signIn(page, portal.url);

  await ui.open(page, `${portal.url}/admin/modules/with-readme`);
  await expect(page.getByRole("heading", { name: "Hello é" })).toBeVisible();
  await expect(page.locator(".readme").locator("script, img, [href]")).toHaveCount(0);
  await ui.open(page, `${portal.url}/admin/modules/bare`);
  await expect(page.getByText("No description provided.", { exact: true })).toBeVisible();
  await ui.open(page, `${portal.url}/admin/modules/identity`);
  await expect(page.getByText("System module, always on")).toBeVisible();
  await expect(ui.button(page, "Disable")).toHaveCount(0);

  await ui.open(page, `${portal.url}/admin/modules`);
  await ui.button(page, "Upload a package").click();
  const choose = (buffer: Buffer) =>
    page
      .getByLabel("Package", { exact: true })
      .setInputFiles({ name: "a.tgz", mimeType: "application/gzip", buffer });
  await choose(needy.subarray(0, 300));
  await ui.submitDialog(page, "Upload");
  await expect(page.getByText("The archive is truncated or damaged.")).toBeVisible();
  await ui.checkScreen(page, "module-upload");
  await choose(needy);
  await ui.submitDialog(page, "Upload");
  await expect(page.getByText("Only a description.", { exact: true })).toBeVisible();
  await ui.button(page, "Install").click();
  await expect(page.getByRole("dialog")).toContainText(/Catalog 1\.1\.0 \(dependency\).*Needy 1\.0\.0/);
  await ui.submitDialog(page, "Install", { "I trust this code": true });
  await expect(page.getByText("Install Needy 1.0.0: done")).toBeVisible();

  await ui.open(page, `${portal.url}/admin/modules/catalog?tab=components`);
  await ui.checkScreen(page, "module-components");
  await ui.button(page, "Disable").click();
  await expect(page.getByRole("dialog")).toContainText("Needy will stop until it is enabled again.");
  await ui.submitDialog(page, "Disable");
  await expect(page.getByText("Disable Catalog: done")).toBeVisible();
  await ui.open(page, `${portal.url}/admin/modules/needy`);
  await expect(page.getByText("This module waits for catalog")).toBeVisible();
  await ui.open(page, portal.url);
  await expect(page.getByRole("link", { name: /^Needy.*Waiting/ })).toHaveAccessibleDescription(
    "Needs catalog",
  );
});
