import { index, text, timestamp, uuid } from "drizzle-orm/pg-core";
import { defineDatabase } from "portico-portal/sdk";
import { orderStates } from "./contracts";

export const database = defineDatabase({ moduleId: "ordering", connection: "Ordering" });

export const orders = database.tenantTable(
  "orders",
  {
    id: uuid().primaryKey().defaultRandom(),
    customerName: text("customer_name").notNull(),
    // No foreign key: the product is Catalog's, and may be in another database.
    productId: uuid("product_id").notNull(),
    state: text({ enum: orderStates }).notNull().default("Placed"),
    placedAt: timestamp("placed_at", { withTimezone: true }).notNull().defaultNow(),
  },
  (table) => [index("orders_by_time").on(table.tenantId, table.placedAt)],
);
