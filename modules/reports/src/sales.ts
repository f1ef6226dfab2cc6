import { count, desc, eq, sql } from "drizzle-orm";
import { productReadModel } from "portico-portal/contracts/catalog";
import { orderReadModel } from "portico-portal/contracts/ordering";
import {
  type Context,
  containsText,
  definePermission,
  integration,
  type Paged,
  sortBy,
} from "portico-portal/sdk";
import { z } from "zod";

export const viewReports = definePermission("reports.sales.view", "View reports");

export const salesRow = z.object({
  id: z.guid(),
  name: z.string(),
  stockCount: z.int(),
  placed: z.int(),
  delivered: z.int(),
  cancelled: z.int(),
});

const products = productReadModel.view;
const orders = orderReadModel.view;

const inState = (state: string) => sql`count(*) filter (where ${orders.state} = ${state})`.mapWith(Number);

export async function readSales(
  { services }: Context,
  query: { search?: string; sort?: string; limit: number; offset: number },
): Promise<Paged<z.output<typeof salesRow>>> {
  const db = await services.get(integration).query(productReadModel, orderReadModel);
  const columns = {
    name: products.name,
    stockCount: products.stockCount,
    placed: inState("Placed"),
    delivered: inState("Delivered"),
    cancelled: inState("Cancelled"),
  };
  const items = await db
    .select({ id: products.id, ...columns, total: sql`count(*) over ()`.mapWith(Number) })
    .from(products)
    .leftJoin(orders, eq(orders.productId, products.id))
    .where(containsText(products.name, query.search))
    .groupBy(products.id, products.name, products.stockCount)
    .orderBy(sortBy(query.sort, columns) ?? desc(count(orders.id)), products.name, products.id)
    .limit(query.limit)
    .offset(query.offset);
  // A page past the end has no row to carry the total.
  return {
    items,
    total: items[0]?.total ?? (await db.$count(products, containsText(products.name, query.search))),
  };
}
