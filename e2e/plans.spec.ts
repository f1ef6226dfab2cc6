import { expect, query, test } from "./support/fixtures";
import { adminPassword } from "./support/portal-process";
import * as ui from "./support/ui";

test("a plan is made, assigned and overridden on screens, and its tenant meets it and sees its use", async ({
  page,
  createPortal,
}) => {
  const portal = await (
    await createPortal({ env: { PORTICO_METRICS_TOKEN: "metrics-token-of-the-test" } })
  ).start();
  for (const id of ["ordering", "workflows"]) await portal.cli("module", "install", id);
  await ui.signIn(page, portal.url);
  await ui.open(page, portal.url);
  const isInSight = (name: string) => ui.menu(page).getByRole("link", { name }).isVisible();
  expect(await ui.menu(page).evaluate((menu) => menu.scrollHeight <= menu.clientHeight)).toBe(true);
  for (const group of ["Automation", "Access"])
    await ui.menu(page).locator("summary", { hasText: group }).press("Enter");
  await ui.open(page, portal.url);
  expect([await isInSight("Runs"), await isInSight("Roles"), await isInSight("Plans")]).toEqual([
    false,
    true,
    false,
  ]);
  await ui.menu(page).getByText("Automation").click();
  await ui.follow(page, "Plans");
  await page.getByRole("link", { name: "New plan" }).click();
  await page.getByLabel("Name").fill("Starter");
  await page.getByLabel("Description").fill("For small shops.");
  await page.getByLabel("Chosen modules").check();
  for (const name of ["Ordering", "Workflows"]) await page.getByLabel(name, { exact: true }).check();
  await page.getByLabel("HTTP steps and secrets").selectOption("Off");
  await page.getByLabel("Products").fill("a few");
  await page.getByLabel("Users").fill("5");
  await page.getByLabel("Audited changes a minute").fill("8");
  await ui.button(page, "Create plan").click();
  await expect(page.getByLabel("Products")).toHaveAccessibleDescription(/whole number/);
  await page.getByLabel("Products").fill("1");
  await ui.button(page, "Create plan").click();
  await expect(page.getByText("Ordering needs Catalog.")).toBeInViewport();
  await page.getByLabel("Catalog").check();
  await ui.checkScreen(page, "plan-form");
  await ui.button(page, "Create plan").click();
  await expect(page.getByRole("row", { name: /Starter.*Products: 1/ })).toBeVisible();
  await ui.checkScreen(page, "plans");

  await portal.cli("tenant", "create", "Acme", "--admin-password", adminPassword);
  await ui.open(page, `${portal.url}/admin/tenants/acme/plan`);
  await ui.button(page, "Change plan").click();
  await page.getByRole("dialog").getByLabel("Plan").selectOption("Starter");
  await ui.submitDialog(page, "Change plan");
  await expect(page.getByRole("heading", { name: "Starter" })).toBeVisible();
  await ui.chooseFromMenu(page, "Actions for Products", "Override");
  await ui.submitDialog(page, "Save override", { Products: "2", "Ends on": "2999-01-31" });
  await expect(page.getByRole("row", { name: /Products.*2 Override Until/ })).toBeVisible();
  await ui.checkScreen(page, "tenant-plan");

  const acme = await portal.client("Acme");
  const statuses = [];
  for (let count = 0; count < 9; count++)
    statuses.push((await acme("/api/catalog/products", { name: "Desk" })).status);
  expect(statuses).toEqual([201, 201, ...Array(6).fill(409), 429]);
  const metrics = await fetch(`${portal.url}/metrics`, {
    headers: { authorization: "Bearer metrics-token-of-the-test" },
  });
  expect(await metrics.text()).toContain(
    'portico_held_back_total{tenant="Acme",share="auditedCallsPerMinute"} 1',
  );
  await query(
    portal.env.DATABASE_URL,
    `insert into "Sys_Usage" select t.id, date_trunc('hour', now()) - n * interval '1 hour', metric, scale * (n * 7 % 11)
      from "Sys_Tenants" t, generate_series(1, 100) n, (values ('requests', 90), ('errors', 1), ('jobs', 12), ('failedJobs', 1)) m(metric, scale)`,
  );
  await page.getByRole("link", { name: "Overview" }).click();
  await expect(page.getByRole("region", { name: "Use against limits" })).toContainText(
    /Products\s*Full\s*2 of 2/,
  );
  await expect(page.getByRole("region", { name: "Held back" })).toContainText("Audited changes a minute");
  await ui.checkScreen(page, "tenant-overview");
  await ui.open(page, `${portal.url}/?period=week`);
  await expect(page.getByRole("table", { name: "Requests by tenant" })).toContainText("Acme");
  await ui.checkScreen(page, "dashboard-traffic");

  await ui.signIn(page, portal.url, { tenant: "Acme" });
  await ui.follow(page, "Plan and use");
  await expect(page.getByRole("region", { name: "Starter" })).toContainText(
    /For small shops.*HTTP steps and secrets\s*Off/,
  );
  await ui.checkScreen(page, "own-plan");
  await expect(ui.menu(page).getByRole("link", { name: "Secrets" })).toHaveCount(0);
  expect((await ui.open(page, `${portal.url}/m/workflows/secrets`)).status()).toBe(403);
  await expect(page.getByText('Your plan does not include "HTTP steps and secrets"')).toBeVisible();
  await ui.checkScreen(page, "not-in-plan");

  await (await portal.client())("/api/portico/tenants/acme/plan", { plan: null }, "PUT");
  await ui.open(page, `${portal.url}/m/workflows/secrets`);
  await ui.button(page, "New secret").click();
  await ui.submitDialog(page, "Save secret", { Name: "API_KEY", Value: "hunter2" });
  await expect(page.getByRole("cell", { name: "secrets.API_KEY" })).toBeVisible();
  expect(await page.content()).not.toContain("hunter2");
  await ui.checkScreen(page, "workflow-secrets");
});
