import { productDirectory } from "portico-portal/contracts/catalog";
import { defineApi, defineEndpoint, integration, pageInput, pageOf } from "portico-portal/sdk";
import { z } from "zod";
import { orderStates } from "./contracts";
import { orderInput, orderService } from "./order-service";
import { manageOrders, viewOrders } from "./permissions";

const order = z.object({
  id: z.uuid(),
  customerName: z.string(),
  productId: z.guid(),
  productName: z.string().nullable().describe("Null once the product has been deleted."),
  state: z.enum(orderStates),
});

const byId = z.object({ id: z.guid() });

const ending = <Path extends string>(path: Path, state: "Delivered" | "Cancelled") =>
  defineEndpoint({
    method: "POST",
    path,
    permission: manageOrders,
    input: byId,
    output: order,
    run: ({ id }, { services }) => services.get(orderService).end({ id, state }),
  });

export const orderingV1 = defineApi({
  version: "1.0",
  endpoints: {
    listOrders: defineEndpoint({
      method: "GET",
      path: "/orders",
      permission: viewOrders,
      input: pageInput.extend({ search: z.string().optional(), state: z.enum(orderStates).optional() }),
      output: pageOf(order),
      run: (query, { services }) => services.get(orderService).list(query),
    }),
    getOrder: defineEndpoint({
      method: "GET",
      path: "/orders/[id]",
      permission: viewOrders,
      input: byId,
      output: order,
      run: ({ id }, { services }) => services.get(orderService).get(id),
    }),
    placeOrder: defineEndpoint({
      method: "POST",
      path: "/orders",
      permission: manageOrders,
      input: orderInput,
      output: order,
      status: 201,
      run: (input, { services }) => services.get(orderService).place(input),
    }),
    deliverOrder: ending("/orders/[id]/deliver", "Delivered"),
    cancelOrder: ending("/orders/[id]/cancel", "Cancelled"),
    listChoices: defineEndpoint({
      method: "GET",
      path: "/choices",
      summary: "Find products to order",
      permission: manageOrders,
      input: z.object({ search: z.string().max(200).default("") }),
      output: z.array(z.object({ id: z.guid(), name: z.string(), stockCount: z.int() })),
      run: ({ search }, { services }) =>
        services.get(integration).connect(productDirectory).search({ text: search }),
    }),
  },
});
