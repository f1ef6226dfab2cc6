import { type PageProps, PorticoError, readListQuery } from "portico-portal/sdk";
import { Alert, DataTable, ListToolbar, PageHeader, Pagination } from "portico-portal/ui";
import type { ReactNode } from "react";
import { readSales } from "./sales";

export async function SalesPage({ searchParams, context }: PageProps): Promise<ReactNode> {
  const query = readListQuery(searchParams);
  const sales = await readSales(context, query).catch((error: unknown) => {
    if (PorticoError.is(error) && error.code === "DifferentDatabases") return error;
    throw error;
  });
  return (
    <>
      <PageHeader title="Sales by product" description="Orders and stock, side by side." />
      {PorticoError.is(sales) ? (
        <Alert tone="warning" title="This report cannot run here">
          {sales.message}
        </Alert>
      ) : (
        <>
          <ListToolbar search="Search products" />
          <DataTable
            label="Sales by product"
            rows={sales.items}
            empty={query.search ? undefined : "Catalog has no products yet."}
            columns={[
              {
                header: "Product",
                sort: "name",
                cell: ({ name }) => <span className="font-medium wrap-anywhere">{name}</span>,
              },
              { header: "Open", sort: "placed", align: "right", cell: ({ placed }) => placed },
              {
                header: "Delivered",
                sort: "delivered",
                align: "right",
                isSecondary: true,
                cell: ({ delivered }) => delivered,
              },
              {
                header: "Cancelled",
                sort: "cancelled",
                align: "right",
                isSecondary: true,
                cell: ({ cancelled }) => cancelled,
              },
              {
                header: "In stock",
                sort: "stockCount",
                align: "right",
                cell: ({ stockCount }) => stockCount,
              },
            ]}
          />
          <Pagination total={sales.total} limit={query.limit} offset={query.offset} />
        </>
      )}
    </>
  );
}
