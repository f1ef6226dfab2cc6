import { readFile } from "node:fs/promises";
import { expect, test } from "./support/fixtures";
import * as ui from "./support/ui";

test("a workflow built in the designer survives a restart while it waits, and restocks exactly once", async ({
  page,
  createPortal,
  postgres,
}) => {
  const portal = await (
    await createPortal({ env: { ConnectionStrings__Workflows: postgres.newDatabase() } })
  ).start();
  for (const id of ["ordering", "workflows"]) await portal.cli("module", "install", id);
  const api = await portal.client();
  const productId = (await api("/api/catalog/products", { name: "Desk", stockCount: 5 })).body.id;
  const scripts: string[] = [];
  page.on(
    "request",
    (request) => void (/_modules\/workflows\/.*\.js/.test(request.url()) && scripts.push(request.url())),
  );
  await ui.signIn(page, portal.url);
  await ui.follow(page, "Workflows");
  await expect(page.getByText("No workflows yet")).toBeVisible();
  await ui.checkScreen(page, "workflows-empty");
  expect(scripts).toEqual([]);

  await ui.button(page, "New workflow").click();
  await ui.submitDialog(page, "Create", { Name: "Restock" });
  await page.getByLabel("Starts with").selectOption("An event");
  await page.getByLabel("Event", { exact: true }).selectOption("Order placed");
  const add = async (title: string, fields: Record<string, string>) => {
    await ui.chooseFromMenu(page, /^Add a step/, title);
    for (const [label, text] of Object.entries(fields))
      await page.getByRole("region", { name: title }).getByLabel(label, { exact: true }).fill(text);
  };
  await add("Look up a product", { "Product id": "{{ input.productId }}" });
  await add("Condition", { Expression: "steps.product.stockCount < 10" });
  await add("Ask for approval", { Question: "Restock {{ steps.product.name }}?" });
  await add("Adjust stock", { "Product id": "{{ input.productId }}" });
  await ui.button(page, "Publish").click();
  await expect(page.getByLabel("Amount")).toHaveAccessibleDescription("This is required.");
  await page.getByLabel("Amount").fill("50");
  await ui.follow(page, "Runs");
  await expect(page.getByRole("heading", { name: "Runs" })).toBeVisible();
  await page.goBack();
  await expect(page.getByText("The changes that you had not saved are back.")).toBeVisible();

  // Cut an arrow by keyboard, and draw it again by mouse.
  await page.locator(".react-flow__node", { hasText: "Condition" }).click();
  await page.getByLabel("If yes").selectOption("End");
  await expect(page.locator(".react-flow__edge")).toHaveCount(3);
  await page
    .locator('[data-nodeid="condition"][data-handleid="yes"]')
    .dragTo(page.locator('[data-nodeid="approval"].target'), { steps: 5 });
  await expect(page.getByLabel("If yes")).toHaveValue("approval");
  await ui.button(page, "Publish").click();
  await expect(page.getByText("Published, version 1")).toBeVisible();
  await ui.checkScreen(page, "workflow-designer");

  await ui.follow(page, "Orders");
  await ui.button(page, "New order").click();
  await page.getByLabel("Product", { exact: true }).selectOption("Desk (5 in stock)");
  await ui.submitDialog(page, "Place order", { "Customer name": "Ada" });
  await expect.poll(async () => (await api("/api/workflows/approvals")).body.total).toBe(1);
  await page.goto("about:blank");
  await portal.restart("SIGKILL");
  await portal.cli("module", "repair", "workflows");

  await ui.open(page, `${portal.url}/m/workflows/approvals`);
  await expect(page.getByText("Restock Desk?")).toBeVisible();
  await ui.checkScreen(page, "approvals");
  await ui.button(page, "Approve").click();
  await ui.submitDialog(page, "Approve", { Comment: "Go ahead" });
  await expect(page.getByText("Nothing waits for you.")).toBeVisible();
  await ui.follow(page, "Runs");
  await expect(page.getByRole("row", { name: /Restock Succeeded/ })).toBeVisible();
  await ui.checkScreen(page, "runs");
  await page.getByRole("link", { name: "Restock" }).click();
  await expect(page.getByRole("list", { name: "The path taken" })).toContainText(
    /Order placed.*Look up.*"yes".*"approved".*Go ahead.*Adjust stock.*"stockCount": 54/s,
  );
  await ui.checkScreen(page, "run");
  expect((await api(`/api/catalog/products/${productId}`)).body.stockCount).toBe(54);

  await ui.follow(page, "Workflows");
  const download = page.waitForEvent("download");
  await ui.chooseFromMenu(page, "Actions for Restock", "Export as JSON");
  const exported = JSON.parse(await readFile(await (await download).path(), "utf8"));
  const choose = (text: string) =>
    page.getByLabel("JSON file").setInputFiles({
      name: "flow.json",
      mimeType: "application/json",
      buffer: Buffer.from(`\uFEFF${text}`, "utf16le"),
    });
  await ui.button(page, "Import").click();
  await choose(JSON.stringify({ nmae: "Typo", ...exported }, null, 2));
  await ui.submitDialog(page, "Import");
  await expect(page.getByText('flow.json:2:3: "nmae" is not a known key')).toBeVisible();
  await choose(JSON.stringify({ ...exported, name: "Copié" }, null, 2).replaceAll("\n", "\r\n"));
  await ui.submitDialog(page, "Import");
  await expect(page.locator(".react-flow__node")).toHaveCount(5);
  await ui.follow(page, "Workflows");
  await ui.checkScreen(page, "workflows");
  await ui.button(page, "Use the restock template").click();
  await ui.button(page, "Publish").click();
  await expect(page.getByText("Published, version 1")).toBeVisible();

  await ui.follow(page, "Module settings");
  await ui.checkScreen(page, "settings-list");
  await page.getByRole("link", { name: "Workflow runs" }).click();
  await page.getByLabel("Tries for a step").fill("99");
  await ui.button(page, "Save").click();
  await expect(page.getByLabel("Tries for a step")).toHaveAccessibleDescription("This must be at most 20.");
  await ui.checkScreen(page, "settings");
  await page.getByLabel("Tries for a step").fill("2");
  await ui.button(page, "Save").click();
  await expect(page.getByText("Settings saved.")).toBeVisible();
});
