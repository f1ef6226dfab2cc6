import { expect, test } from "./support/fixtures";
import { adminPassword } from "./support/portal-process";
import * as ui from "./support/ui";

const logo = `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 8 8"><circle cx="4" cy="4" r="4" fill="#e8a100"/>
  <script>document.documentElement.setAttribute("data-ran", "yes")</script></svg>`;

test("a tenant's own domain chooses it, and shows its name, logo and colour", async ({
  page,
  portal,
  expectedErrors,
}) => {
  expectedErrors.push(/Blocked script execution|Content Security Policy/);
  await portal.cli("tenant", "create", "Acme", "--admin-password", adminPassword);
  await ui.signIn(page, portal.url);
  await ui.open(page, `${portal.url}/admin/tenants/acme`);
  await ui.chooseFromMenu(page, "Actions for Acme", "Domains");
  await ui.submitDialog(page, "Save domains", { Domains: "admin.acme.localhost" });
  await expect(page.getByRole("region", { name: "About" })).toContainText("admin.acme.localhost");

  const own = portal.url.replace("127.0.0.1", "admin.acme.localhost");
  await ui.signIn(page, own);
  await ui.follow(page, "Name and look");
  await page.getByLabel("Name", { exact: true }).fill("Acme <Admin> 5%s");
  await page.getByLabel("Accent colour").fill("#ffd400");
  await ui.button(page, "Save").click();
  await expect(page).toHaveTitle(/^Name and look · Acme <Admin> 5%.s$/);
  await page.getByLabel("Name", { exact: true }).fill("Acme Admin");
  await ui.button(page, "Save").click();
  await ui.button(page, "Upload logo").click();
  await page
    .getByLabel("Image")
    .setInputFiles({ name: "logo.png", mimeType: "image/png", buffer: Buffer.from(logo) });
  await ui.submitDialog(page, "Upload");
  const shown = page.getByRole("complementary").locator("img");
  await expect(shown).toHaveJSProperty("complete", true);
  await expect(ui.button(page, "Save")).toHaveCSS("background-color", /^rgb\(1\d\d, \d+, 0\)$/);
  await ui.checkScreen(page, "brand");

  const source = await shown.getAttribute("src");
  await page.goto(own + source);
  await expect(page.locator("svg:not([data-ran])")).toBeVisible();
  await page.context().clearCookies();
  await ui.open(page, `${own}/login`);
  await expect(page).toHaveTitle("Sign in · Acme Admin");
  await expect(page.locator("link[rel=icon]")).toHaveAttribute("href", source);
  await ui.checkScreen(page, "login-branded");
  await ui.open(page, `${portal.url}/login`);
  await expect(page).toHaveTitle("Sign in · Portico");
});
