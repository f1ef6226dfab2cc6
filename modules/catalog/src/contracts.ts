import { integer, text, uuid } from "drizzle-orm/pg-core";
import { defineContract, defineEvent, definePermission, defineReadModel } from "portico-portal/sdk";
import { z } from "zod";

export const viewProducts = definePermission("catalog.products.view", "View products");

const product = z.object({ id: z.uuid(), name: z.string(), stockCount: z.int() });

export const productDirectory = defineContract({
  id: "catalog.products",
  methods: {
    /** A product that has been deleted is left out. */
    byIds: { input: z.object({ ids: z.array(z.guid()).max(10_000) }), output: z.array(product) },
    /** The first 20 by name. */
    search: { input: z.object({ text: z.string().max(200) }), output: z.array(product) },
  },
});

/** Stock that moves with an order or a workflow does not count. */
export const productChanged = defineEvent({
  id: "catalog.product-changed",
  title: "Product edited or deleted",
  payload: z.object({ productId: z.uuid() }),
  permission: viewProducts,
});

export const productReadModel = defineReadModel("catalog", "product_summaries", {
  id: uuid().notNull(),
  name: text().notNull(),
  stockCount: integer("stock_count").notNull(),
});
