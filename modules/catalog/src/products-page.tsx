import { type PageProps, readListQuery } from "portico-portal/sdk";
import {
  ActionButton,
  DataTable,
  DialogButton,
  EmptyState,
  ListToolbar,
  PageHeader,
  Pagination,
  RowMenu,
  TextLink,
} from "portico-portal/ui";
import type { ReactNode } from "react";
import { addSampleProducts } from "./actions";
import { manageProducts } from "./permissions";
import { deleteDialog, productDialog, StockStatus } from "./product-forms";
import { productService } from "./product-service";
import type { Product } from "./schema";

const stockFilter = {
  name: "stock",
  label: "Stock",
  options: { "": "Any stock", in: "In stock", low: "Low", out: "Out of stock" },
};

export async function ProductsPage({ searchParams, context }: PageProps): Promise<ReactNode> {
  const query = readListQuery(searchParams);
  const { items, total } = await context.services
    .get(productService)
    .list({ ...query, stock: searchParams.stock });
  const canManage = context.can(manageProducts);
  const newButton = canManage && <DialogButton label="New product" variant="primary" {...productDialog()} />;
  const isEmpty = total === 0 && !query.search && !searchParams.stock;
  return (
    <>
      <PageHeader title="Products" description="What you sell, and how much of it is in stock." />
      {isEmpty ? (
        <EmptyState
          title="No products yet"
          description={canManage ? "Create the first, or look around with a few samples." : undefined}
        >
          {newButton}
          {canManage && (
            <ActionButton action={addSampleProducts} success="Sample products added.">
              Add sample data
            </ActionButton>
          )}
        </EmptyState>
      ) : (
        <>
          <ListToolbar search="Search products" filters={[stockFilter]}>
            {newButton}
          </ListToolbar>
          <DataTable
            label="Products"
            rows={items}
            columns={[
              {
                header: "Name",
                sort: "name",
                cell: ({ id, name }) => (
                  <TextLink href={`/m/catalog/products/${id}`} className="wrap-anywhere">
                    {name}
                  </TextLink>
                ),
              },
              { header: "SKU", sort: "sku", isSecondary: true, cell: ({ sku }) => sku ?? "—" },
              {
                header: "Status",
                isSecondary: true,
                cell: ({ stockCount }) => <StockStatus count={stockCount} />,
              },
              {
                header: "Stock count",
                sort: "stockCount",
                align: "right",
                cell: ({ stockCount }) => stockCount.toLocaleString("en"),
              },
            ]}
            actions={canManage ? productMenu : undefined}
          />
          <Pagination total={total} limit={query.limit} offset={query.offset} />
        </>
      )}
    </>
  );
}

function productMenu(product: Product): ReactNode {
  const items = [
    { label: "Edit", dialog: productDialog(product) },
    { label: "Delete", dialog: deleteDialog(product) },
  ];
  return <RowMenu label={`Actions for ${product.name}`} items={items} />;
}
