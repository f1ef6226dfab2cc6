import { definePermission } from "portico-portal/sdk";

export const viewOrders = definePermission("ordering.orders.view", "View orders");
export const manageOrders = definePermission("ordering.orders.manage", "Place, deliver and cancel orders", {
  needs: [viewOrders],
});
