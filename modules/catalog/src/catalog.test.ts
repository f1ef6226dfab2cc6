import { entityHistory } from "portico-portal/sdk";
import { type Caller, startTestPortal, type TestPortal } from "portico-portal/testing";
import { afterAll, beforeAll, expect, test } from "vitest";
import { viewProducts } from "./permissions";
import { productService } from "./product-service";
import { products } from "./schema";

let portal: TestPortal;
let admin: Caller;

beforeAll(async () => {
  portal = await startTestPortal({ modules: ["modules/catalog"] });
  admin = await portal.as();
});
afterAll(() => portal.stop());

test("it runs without Ordering, and adds its samples once", async () => {
  for (const _ of [1, 2]) await admin.act("catalog", "addSampleProducts");
  expect((await admin.api("/api/catalog/products?limit=2&offset=5")).body).toEqual({
    items: [{ id: expect.any(String), name: "Whiteboard", stockCount: 0 }],
    total: 6,
  });
});

test("a search ignores case and accents, and takes signs literally", async () => {
  const names = ["Crème brûlée (50%)", "Cre\u0300me\\x", "ÉCLAIR", "Чайник [1]"];
  for (const name of names) await admin.api("/api/catalog/products", { body: { name } });
  const found = async (search: string) =>
    (await admin.api(`/api/catalog/products?${new URLSearchParams({ search })}`)).body.items
      .map(({ name }) => names.indexOf(name))
      .sort();
  const searches = ["CREME", "crème\\", "e (50%)", "éclair", "чайник [", ".*", "_", "***"];
  expect(await Promise.all(searches.map(found))).toEqual([[0, 1], [1], [0], [2], [3], [], [], []]);
});

test("a SKU is unique whatever its case, and 2.0 finds a product by it", async () => {
  await admin.act("catalog", "saveProduct", { name: "Stool", sku: " st/1 " });
  expect(await admin.act("catalog", "saveProduct", { name: "Other", sku: "ST/1" })).toMatchObject({
    ok: false,
    fields: { sku: "Another product has this SKU." },
  });
  expect((await admin.api("/api/catalog/products/by-sku/st%2F1?api-version=2.0")).body).toMatchObject({
    name: "Stool",
    sku: "ST/1",
  });
});

test("an edit cannot overwrite stock that has moved meanwhile, and each change is in the history", async () => {
  const { id, version } = await admin.run(({ services }) =>
    services.get(productService).create({ name: "Shelf", stockCount: 5 }),
  );
  await admin.run(({ services }) => services.get(productService).adjustStock(id, -1));
  expect(
    await admin.act("catalog", "saveProduct", { id, version, name: "Shelf", stockCount: 5 }),
  ).toMatchObject({ code: "ConcurrencyConflict" });
  await portal.settle();
  expect(await admin.run(({ services }) => services.get(entityHistory)(products, id))).toMatchObject([
    { action: "Changed", userName: admin.user.email, changes: [{ field: "stockCount", old: 5, new: 4 }] },
    { action: "Created" },
  ]);
});

test("a reader cannot write", async () => {
  const reader = await portal.as({ permissions: [viewProducts] });
  expect([
    (await reader.api("/api/catalog/products")).status,
    (await reader.act("catalog", "addSampleProducts")).ok,
  ]).toEqual([200, false]);
});
