import { and, eq, gt, lt, lte, ne, or, type SQL, sql } from "drizzle-orm";
import {
  type CrudService,
  containsText,
  createRepository,
  type Database,
  defineService,
  defineToken,
  type EventBus,
  eventBus,
  type Paged,
  PorticoError,
  sortBy,
  type TenantPlan,
  tenantPlan,
} from "portico-portal/sdk";
import { z } from "zod";
import { productChanged } from "./contracts";
import { productLimit } from "./product-limit";
import { database, type Product, products } from "./schema";

export const productInput = z.object({
  name: z.string().trim().min(1).max(200),
  sku: z.string().trim().toUpperCase().min(1).max(40).nullish(),
  stockCount: z.int32().default(0),
});

export type ProductInput = z.output<typeof productInput>;

export const lowStock = 10;

const stockFilters = new Map<string | undefined, SQL | undefined>([
  ["in", gt(products.stockCount, 0)],
  ["low", and(gt(products.stockCount, 0), lt(products.stockCount, lowStock))],
  ["out", lte(products.stockCount, 0)],
]);

export interface ProductService extends CrudService<Product, ProductInput> {
  list(query: {
    search?: string;
    sort?: string;
    stock?: string;
    limit: number;
    offset: number;
  }): Promise<Paged<Product>>;
  getBySku(sku: string): Promise<Product>;
  /** Undefined if there is no such product. The count may go below zero, for back orders. */
  adjustStock(id: string, by: number): Promise<Product | undefined>;
}

export const productService = defineToken<ProductService>("catalog.products");

function createProductService(db: Database, bus: () => EventBus, plan: () => TenantPlan): ProductService {
  const repository = createRepository(db, products);

  async function refuseTakenSku({ sku }: ProductInput, ownId?: string): Promise<void> {
    const isTaken =
      sku &&
      (await db.$count(products, and(eq(products.sku, sku), ownId ? ne(products.id, ownId) : undefined))) > 0;
    if (isTaken) throw PorticoError.taken("sku", "Another product has this SKU.");
  }

  return {
    get: repository.get,
    async getBySku(sku) {
      const [product] = await db.select().from(products).where(eq(products.sku, sku.trim().toUpperCase()));
      if (!product) throw new PorticoError("not-found", "NotFound", "No product has this SKU.");
      return product;
    },
    list: ({ search, sort, stock, limit, offset }) =>
      repository.list({
        where: and(
          or(containsText(products.name, search), containsText(products.sku, search)),
          stockFilters.get(stock),
        ),
        orderBy:
          sortBy(sort, { name: products.name, sku: products.sku, stockCount: products.stockCount }) ??
          products.name,
        limit,
        offset,
      }),
    async create(input) {
      await refuseTakenSku(input);
      await plan().reserve(productLimit);
      return repository.insert(input);
    },
    async update(id, input, version) {
      await refuseTakenSku(input, id);
      const product = await repository.update(id, input, version);
      await bus().publish(productChanged, { productId: product.id });
      return product;
    },
    async adjustStock(id, by) {
      const changes = {
        stockCount: sql`${products.stockCount} + ${by}`,
        version: sql`${products.version} + 1`,
      };
      return (await db.update(products).set(changes).where(eq(products.id, id)).returning())[0];
    },
    async delete(id) {
      await repository.delete((await repository.get(id)).id);
      await bus().publish(productChanged, { productId: id });
    },
  };
}

export const productServiceDefinition = defineService({
  token: productService,
  lifetime: "scoped",
  create: (services) =>
    createProductService(services.get(database), services.lazy(eventBus), services.lazy(tenantPlan)),
});
