import { text, timestamp, uuid } from "drizzle-orm/pg-core";
import { defineEvent, definePermission, defineReadModel } from "portico-portal/sdk";
import { z } from "zod";

export const viewOrders = definePermission("ordering.orders.view", "View orders");

export const orderStates = ["Placed", "Delivered", "Cancelled"] as const;

const payload = z.object({ orderId: z.guid(), productId: z.guid(), customerName: z.string() });

export const orderPlaced = defineEvent({
  id: "ordering.order-placed",
  title: "Order placed",
  payload,
  permission: viewOrders,
});
export const orderDelivered = defineEvent({
  id: "ordering.order-delivered",
  title: "Order delivered",
  payload,
  permission: viewOrders,
});
export const orderCancelled = defineEvent({
  id: "ordering.order-cancelled",
  title: "Order cancelled",
  payload,
  permission: viewOrders,
});

export const orderReadModel = defineReadModel("ordering", "order_summaries", {
  id: uuid().notNull(),
  productId: uuid("product_id").notNull(),
  state: text({ enum: orderStates }).notNull(),
  placedAt: timestamp("placed_at", { withTimezone: true }).notNull(),
});
