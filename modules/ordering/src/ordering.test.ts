import { productDirectory } from "portico-portal/contracts/catalog";
import { eventBus, integration } from "portico-portal/sdk";
import { type Caller, startTestPortal, type TestPortal } from "portico-portal/testing";
import { afterAll, beforeAll, expect, test } from "vitest";
import { orderPlaced } from "./contracts";

let portal: TestPortal;
let clerk: Caller;

beforeAll(async () => {
  portal = await startTestPortal({
    modules: ["modules/catalog", "modules/ordering"],
    config: { events: { firstAttemptSeconds: 60 } },
  });
  await portal.createTenant("Acme", { ownDatabase: true });
  clerk = await portal.as({ tenant: "Acme" });
  await portal.settle();
});
afterAll(() => portal.stop());

const addProduct = async (name: string, stockCount: number) =>
  (await clerk.api("/api/catalog/products", { body: { name, stockCount } })).body.id;
const stockOf = async (id: string) => (await clerk.api(`/api/catalog/products/${id}`)).body.stockCount;
const order = (productId: string, customerName = "Ada") =>
  clerk.api("/api/ordering/orders", { body: { customerName, productId } });

test("an order lowers the stock before it is answered, and cancelling restores it once", async () => {
  const productId = await addProduct("Desk", 55);
  const { status, body } = await order(productId);
  expect([status, body]).toEqual([
    201,
    { id: body.id, customerName: "Ada", productId, productName: "Desk", state: "Placed" },
  ]);
  expect(await stockOf(productId)).toBe(54);
  const cancels = await Promise.all(
    [1, 2].map(() => clerk.api(`/api/ordering/orders/${body.id}/cancel`, { method: "POST" })),
  );
  expect([cancels.map((each) => each.status).sort(), await stockOf(productId)]).toEqual([[200, 409], 55]);
});

test("a product with no stock goes on back order", async () => {
  const productId = await addProduct("Rare", 0);
  await order(productId);
  expect(await stockOf(productId)).toBe(-1);
});

test("an order needs a name of at most 120 characters, and a product of its own tenant", async () => {
  const productId = await addProduct("Lamp", 5);
  expect([
    (await order(productId, " ")).status,
    (await order(productId, "x".repeat(121))).status,
    (await order(productId, "x".repeat(120))).status,
  ]).toEqual([400, 400, 201]);
  const foreign = await (await portal.as()).api("/api/ordering/orders", {
    body: { customerName: "Eve", productId },
  });
  expect(foreign.body.errors.productId[0]).toContain("does not exist");
});

test("an event for an unknown product is ignored", async () => {
  await clerk.run(({ services }) =>
    services.get(eventBus).publish(orderPlaced, {
      orderId: crypto.randomUUID(),
      productId: crypto.randomUUID(),
      customerName: "X",
    }),
  );
  await portal.settle();
  expect((await (await portal.as()).api("/api/portico/deliveries")).body.total).toBe(0);
});

test("cached names follow a product that is renamed and then deleted", async () => {
  const productId = await addProduct("Old name", 5);
  await order(productId, "Follower");
  const name = async () =>
    (await clerk.api("/api/ordering/orders?search=Follower")).body.items[0].productName;
  const change = (call) => clerk.api(`/api/catalog/products/${productId}?api-version=2`, call);
  expect(await name()).toBe("Old name");
  await change({ method: "PUT", body: { name: "New name" } });
  expect(await name()).toBe("New name");
  await change({ method: "DELETE" });
  expect(await name()).toBeNull();
});

test("the contract is for modules, and is no part of the API", async () => {
  const found = await clerk.run(({ services }) =>
    services.get(integration).connect(productDirectory).search({ text: "desk" }),
  );
  expect(found).toEqual([{ id: expect.any(String), name: "Desk", stockCount: 55 }]);
  expect(JSON.stringify((await clerk.api("/api/openapi/v1.0.json")).body)).not.toContain("byIds");
});
