import { defineComponent, trackHistory } from "portico-portal/sdk";
import { orderingV1 } from "./api";
import { orderCancelled, orderDelivered, orderPlaced } from "./contracts";
import { forgetProductNames } from "./order-service";
import { OrderPage, OrdersPage, OrdersWidget } from "./pages";
import { manageOrders, viewOrders } from "./permissions";
import { database, orders } from "./schema";

export { orderServiceDefinition } from "./order-service";

export const ordering = defineComponent({
  id: "core",
  dependsOn: ["catalog/core"],
  database,
  permissions: [viewOrders, manageOrders],
  menus: [{ id: "orders", title: "Orders", path: "/", icon: "receipt", order: 20, permission: viewOrders }],
  pages: {
    "/": { component: OrdersPage, permission: viewOrders, title: "Orders" },
    "/orders/[id]": { component: OrderPage, permission: viewOrders, title: "Order" },
  },
  widgets: [{ id: "states", title: "Orders", component: OrdersWidget, permission: viewOrders }],
  apis: [orderingV1],
  events: [orderPlaced, orderDelivered, orderCancelled],
  eventHandlers: [forgetProductNames],
  history: [trackHistory(orders, { label: "customerName", exclude: ["id", "placedAt"] })],
});
