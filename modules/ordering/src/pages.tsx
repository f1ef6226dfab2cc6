import { count } from "drizzle-orm";
import { entityHistory, type PageProps, readListQuery, type WidgetProps } from "portico-portal/sdk";
import {
  BarChart,
  Card,
  DataTable,
  DialogButton,
  EmptyState,
  Facts,
  HistoryPanel,
  ListToolbar,
  PageHeader,
  Pagination,
  TextField,
  TextLink,
  Time,
} from "portico-portal/ui";
import type { ReactNode } from "react";
import { placeOrder } from "./actions";
import { orderStates } from "./contracts";
import { OrderMenu, OrderState, ProductName } from "./order-parts";
import { orderService } from "./order-service";
import { manageOrders } from "./permissions";
import { ProductPicker } from "./product-picker";
import { database, orders } from "./schema";

const stateFilter = {
  name: "state",
  label: "State",
  options: { "": "Any state", ...Object.fromEntries(orderStates.map((state) => [state, state])) },
};

function NewOrderButton(): ReactNode {
  const fields = (
    <>
      <TextField name="customerName" label="Customer name" />
      <ProductPicker />
    </>
  );
  return (
    <DialogButton
      label="New order"
      variant="primary"
      title="New order"
      submit="Place order"
      success="Order placed."
      action={placeOrder}
      fields={fields}
    />
  );
}

export async function OrdersPage({ searchParams, context }: PageProps): Promise<ReactNode> {
  const query = readListQuery(searchParams);
  const { items, total } = await context.services
    .get(orderService)
    .list({ ...query, state: searchParams.state });
  const canManage = context.can(manageOrders);
  return (
    <>
      <PageHeader title="Orders" description="Each takes one of a product from stock." />
      {total === 0 && !query.search && !searchParams.state ? (
        <EmptyState title="No orders yet">{canManage && <NewOrderButton />}</EmptyState>
      ) : (
        <>
          <ListToolbar search="Search customers" filters={[stateFilter]}>
            {canManage && <NewOrderButton />}
          </ListToolbar>
          <DataTable
            label="Orders"
            rows={items}
            columns={[
              {
                header: "Customer",
                sort: "customerName",
                cell: ({ id, customerName }) => (
                  <TextLink href={`/m/ordering/orders/${id}`} className="wrap-anywhere">
                    {customerName}
                  </TextLink>
                ),
              },
              { header: "Product", isSecondary: true, cell: ProductName },
              { header: "State", sort: "state", cell: OrderState },
              {
                header: "Placed",
                sort: "placedAt",
                isSecondary: true,
                cell: ({ placedAt }) => <Time value={placedAt} />,
              },
            ]}
            actions={canManage ? (order) => <OrderMenu order={order} /> : undefined}
          />
          <Pagination total={total} limit={query.limit} offset={query.offset} />
        </>
      )}
    </>
  );
}

export async function OrderPage({ params, context: { services, can } }: PageProps<"id">): Promise<ReactNode> {
  const order = await services.get(orderService).get(params.id);
  return (
    <>
      <PageHeader
        title={`Order of ${order.customerName}`}
        back={{ href: "/m/ordering", label: "Orders" }}
        actions={can(manageOrders) && <OrderMenu order={order} text="Actions" />}
      />
      <Card title="Details">
        <Facts
          facts={{
            Product: ProductName(order),
            State: OrderState(order),
            Placed: <Time value={order.placedAt} />,
          }}
        />
      </Card>
      <HistoryPanel entries={await services.get(entityHistory)(orders, order.id)} />
    </>
  );
}

export async function OrdersWidget({ context }: WidgetProps): Promise<ReactNode> {
  const rows = await context.services
    .get(database)
    .select({ state: orders.state, total: count() })
    .from(orders)
    .groupBy(orders.state);
  const bars = orderStates.map((state) => ({
    label: state,
    value: rows.find((row) => row.state === state)?.total ?? 0,
  }));
  return <BarChart label="Orders by state" bars={bars} />;
}
