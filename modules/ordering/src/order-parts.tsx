import { type MenuItem, RowMenu, Status } from "portico-portal/ui";
import type { ReactNode } from "react";
import { endOrder } from "./actions";
import type { Order } from "./order-service";

const tones = { Placed: "info", Delivered: "success", Cancelled: "neutral" } as const;

export function OrderState({ state }: Pick<Order, "state">): ReactNode {
  return <Status tone={tones[state]}>{state}</Status>;
}

export function ProductName({ productName }: Pick<Order, "productName">): ReactNode {
  return productName ?? <span className="text-muted italic">Deleted product</span>;
}

export function OrderMenu({
  order: { id, state, customerName },
  text,
}: {
  order: Order;
  text?: string;
}): ReactNode {
  const items: MenuItem[] = [
    {
      label: "Mark as delivered",
      action: endOrder,
      values: { id, state: "Delivered" },
      success: "Order delivered.",
    },
    {
      label: "Cancel order",
      dialog: {
        title: `Cancel the order of ${customerName}?`,
        description: "The product goes back into stock. A cancelled order stays cancelled.",
        submit: "Cancel order",
        success: "Order cancelled.",
        isDangerous: true,
        action: endOrder,
        values: { id, state: "Cancelled" },
      },
    },
  ];
  return state === "Placed" && <RowMenu label={`Actions for ${customerName}`} text={text} items={items} />;
}
