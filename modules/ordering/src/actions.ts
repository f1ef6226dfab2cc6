"use server";

import { defineAction } from "portico-portal/sdk";
import { orderEnding, orderInput, orderService } from "./order-service";
import { manageOrders } from "./permissions";

export const placeOrder = defineAction({
  permission: manageOrders,
  input: orderInput,
  run: async (input, { services }) => void (await services.get(orderService).place(input)),
});

export const endOrder = defineAction({
  permission: manageOrders,
  input: orderEnding,
  run: async (input, { services }) => void (await services.get(orderService).end(input)),
});
