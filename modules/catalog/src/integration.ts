import { inArray } from "drizzle-orm";
import { orderCancelled, orderPlaced } from "portico-portal/contracts/ordering";
import { defineEventHandler, implementContract } from "portico-portal/sdk";
import { productDirectory } from "./contracts";
import { productService } from "./product-service";
import { database, products } from "./schema";

export const directory = implementContract(productDirectory, {
  byIds: ({ ids }, { services }) =>
    services.get(database).select().from(products).where(inArray(products.id, ids)),
  search: async ({ text }, { services }) =>
    (await services.get(productService).list({ search: text, limit: 20, offset: 0 })).items,
});

// Adding and subtracting come to the same in any order, which is all the order that events have.
export const stockHandlers = [
  defineEventHandler({
    id: "lower-stock",
    event: orderPlaced,
    run: async ({ productId }, { services }) =>
      void (await services.get(productService).adjustStock(productId, -1)),
  }),
  defineEventHandler({
    id: "restore-stock",
    event: orderCancelled,
    run: async ({ productId }, { services }) =>
      void (await services.get(productService).adjustStock(productId, 1)),
  }),
];
