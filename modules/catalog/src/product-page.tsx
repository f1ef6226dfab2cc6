import { entityHistory, type PageProps } from "portico-portal/sdk";
import { Card, DialogButton, Facts, HistoryPanel, PageHeader } from "portico-portal/ui";
import type { ReactNode } from "react";
import { manageProducts } from "./permissions";
import { deleteDialog, productDialog, StockStatus } from "./product-forms";
import { productService } from "./product-service";
import { products } from "./schema";

export async function ProductPage({ params, context }: PageProps<"id">): Promise<ReactNode> {
  const product = await context.services.get(productService).get(params.id);
  const actions = context.can(manageProducts) && (
    <>
      <DialogButton label="Edit" variant="primary" {...productDialog(product)} />
      <DialogButton label="Delete" {...deleteDialog(product)} redirectTo="/m/catalog" />
    </>
  );
  return (
    <>
      <PageHeader title={product.name} back={{ href: "/m/catalog", label: "Products" }} actions={actions} />
      <Card title="Details">
        <Facts
          facts={{
            SKU: product.sku ?? "—",
            "Stock count": product.stockCount.toLocaleString("en"),
            Status: <StockStatus count={product.stockCount} />,
          }}
        />
      </Card>
      <HistoryPanel entries={await context.services.get(entityHistory)(products, product.id)} />
    </>
  );
}
