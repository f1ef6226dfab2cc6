import { count, sql } from "drizzle-orm";
import type { WidgetProps } from "portico-portal/sdk";
import { Stat, TextLink } from "portico-portal/ui";
import type { ReactNode } from "react";
import { lowStock } from "./product-service";
import { database, products } from "./schema";

export async function StockWidget({ context }: WidgetProps): Promise<ReactNode> {
  const { stockCount } = products;
  const [totals] = await context.services
    .get(database)
    .select({
      products: count(),
      units: sql`coalesce(sum(greatest(${stockCount}, 0)), 0)`.mapWith(Number),
      short: sql`count(*) filter (where ${stockCount} < ${lowStock})`.mapWith(Number),
    })
    .from(products);
  return (
    <div className="space-y-3">
      <div className="grid grid-cols-3 gap-3">
        <Stat label="Products" value={totals?.products ?? 0} />
        <Stat label="Units" value={totals?.units ?? 0} />
        <Stat label="Low or out" value={totals?.short ?? 0} />
      </div>
      <TextLink href="/m/catalog?sort=stockCount">Products by stock</TextLink>
    </div>
  );
}
