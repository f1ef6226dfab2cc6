import { definePermission } from "portico-portal/sdk";
import { viewOrders } from "./contracts";

export { viewOrders };

export const manageOrders = definePermission("ordering.orders.manage", "Place, deliver and cancel orders", {
  needs: [viewOrders],
});
