import { startTestPortal } from "portico-portal/testing";
import { expect, onTestFinished, test } from "vitest";

test("it joins a tenant's own orders and products", async () => {
  const portal = await startTestPortal({ modules: ["catalog", "ordering", "modules/reports"] });
  onTestFinished(() => portal.stop());
  await portal.createTenant("Acme");
  const [host, acme] = [await portal.as(), await portal.as({ tenant: "Acme" })];
  const productId = (await acme.api("/api/catalog/products", { body: { name: "Desk", stockCount: 9 } })).body
    .id;
  const place = async () =>
    (await acme.api("/api/ordering/orders", { body: { customerName: "Ada", productId } })).body.id;
  await place();
  await acme.api(`/api/ordering/orders/${await place()}/deliver`, { method: "POST" });
  await portal.settle();
  expect((await acme.api("/api/reports/sales")).body).toEqual({
    total: 1,
    items: [{ id: productId, name: "Desk", stockCount: 7, placed: 1, delivered: 1, cancelled: 0 }],
  });
  expect((await host.api("/api/reports/sales")).body).toEqual({ total: 0, items: [] });
});
