import { and, desc, eq } from "drizzle-orm";
import { productChanged, productDirectory } from "portico-portal/contracts/catalog";
import {
  containsText,
  createRepository,
  defineEventHandler,
  defineService,
  defineToken,
  eventBus,
  integration,
  type Paged,
  PorticoError,
  type ServiceResolver,
  sortBy,
} from "portico-portal/sdk";
import { z } from "zod";
import { orderCancelled, orderDelivered, orderPlaced, orderStates } from "./contracts";
import { database, orders } from "./schema";

export const orderInput = z.object({
  customerName: z.string().trim().min(1).max(120),
  productId: z.guid("Choose a product."),
});

export const orderEnding = z.object({ id: z.guid(), state: z.enum(["Delivered", "Cancelled"]) });

type Row = typeof orders.$inferSelect;

/** The name is null once the product has been deleted. */
export type Order = Row & { productName: string | null };

export interface OrderService {
  get(id: string): Promise<Order>;
  list(query: {
    search?: string;
    sort?: string;
    state?: string;
    limit: number;
    offset: number;
  }): Promise<Paged<Order>>;
  place(input: z.output<typeof orderInput>): Promise<Order>;
  end(input: z.output<typeof orderEnding>): Promise<Order>;
}

export const orderService = defineToken<OrderService>("ordering.orders");

const productNames = (services: ServiceResolver) =>
  services.get(integration).cache<string>("ordering.product-names");

export const forgetProductNames = defineEventHandler({
  id: "forget-product-names",
  event: productChanged,
  run: async (_, { services }) => productNames(services).clear(),
});

function createOrderService(services: ServiceResolver): OrderService {
  const db = services.get(database);
  const repository = createRepository(db, orders);
  const catalog = services.get(integration).connect(productDirectory);
  const bus = services.get(eventBus);

  async function withNames(rows: Row[]): Promise<Order[]> {
    const load = async (ids: string[]) =>
      new Map((await catalog.byIds({ ids })).map(({ id, name }) => [id, name]));
    const names = await productNames(services).getMany(
      rows.map(({ productId }) => productId),
      load,
    );
    return rows.map((row) => ({ ...row, productName: names.get(row.productId) ?? null }));
  }
  const withName = async (row: Row): Promise<Order> => (await withNames([row]))[0] as Order;
  const payloadOf = ({ id, productId, customerName }: Row) => ({ orderId: id, productId, customerName });

  return {
    get: async (id) => withName(await repository.get(id)),
    async list({ search, sort, state, limit, offset }) {
      const wanted = orderStates.find((each) => each === state);
      const { items, total } = await repository.list({
        where: and(containsText(orders.customerName, search), wanted && eq(orders.state, wanted)),
        orderBy:
          sortBy(sort, {
            customerName: orders.customerName,
            state: orders.state,
            placedAt: orders.placedAt,
          }) ?? desc(orders.placedAt),
        limit,
        offset,
      });
      return { items: await withNames(items), total };
    },
    async place(input) {
      const [product] = await catalog.byIds({ ids: [input.productId] });
      if (!product)
        throw PorticoError.field("productId", "This product does not exist. It may have been deleted.");
      const row = await repository.insert(input);
      await bus.publish(orderPlaced, payloadOf(row));
      return { ...row, productName: product.name };
    },
    async end({ id, state }) {
      // Of two who cancel at once, only one finds it still placed, so the stock comes back once.
      const [row] = await db
        .update(orders)
        .set({ state })
        .where(and(eq(orders.id, id), eq(orders.state, "Placed")))
        .returning();
      if (!row)
        throw new PorticoError(
          "conflict",
          "OrderEnded",
          `This order is already ${(await repository.get(id)).state.toLowerCase()}.`,
        );
      await bus.publish(state === "Cancelled" ? orderCancelled : orderDelivered, payloadOf(row));
      return withName(row);
    },
  };
}

export const orderServiceDefinition = defineService({
  token: orderService,
  lifetime: "scoped",
  create: createOrderService,
});
