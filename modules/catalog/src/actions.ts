"use server";

import { defineAction, tenantPlan } from "portico-portal/sdk";
import { z } from "zod";
import { manageProducts } from "./permissions";
import { productLimit } from "./product-limit";
import { productInput, productService } from "./product-service";
import { database, products } from "./schema";

export const saveProduct = defineAction({
  permission: manageProducts,
  input: productInput.extend({ id: z.uuid().optional(), version: z.int32().optional() }),
  async run({ id, version, ...input }, { services }) {
    const service = services.get(productService);
    await (id ? service.update(id, input, version) : service.create(input));
  },
});

export const deleteProduct = defineAction({
  permission: manageProducts,
  input: z.object({ id: z.uuid() }),
  run: ({ id }, { services }) => services.get(productService).delete(id),
});

const samples = [
  { name: "Standing desk", sku: "DESK-01", stockCount: 55 },
  { name: "Office chair", sku: "CHAIR-01", stockCount: 120 },
  { name: "Desk lamp", sku: "LAMP-01", stockCount: 8 },
  { name: "Monitor arm", sku: "ARM-01", stockCount: 34 },
  { name: "Cable tray", sku: "TRAY-01", stockCount: 3 },
  { name: "Whiteboard", sku: "BOARD-01", stockCount: 0 },
];

export const addSampleProducts = defineAction({
  permission: manageProducts,
  input: z.object({}),
  async run(_, { services }) {
    await services.get(tenantPlan).reserve(productLimit, samples.length);
    await services.get(database).insert(products).values(samples).onConflictDoNothing();
  },
});
