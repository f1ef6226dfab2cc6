import type { WorkflowDocument } from "./contracts";

export const restockTemplate: WorkflowDocument = {
  name: "Restock when low",
  definition: {
    trigger: { type: "event", event: "ordering.order-placed" },
    start: "product",
    steps: [
      {
        id: "product",
        type: "catalog.product",
        settings: { productId: "{{ input.productId }}" },
        next: { next: "condition" },
      },
      {
        id: "condition",
        type: "condition",
        settings: { expression: "steps.product.stockCount < 10" },
        next: { yes: "approval" },
      },
      {
        id: "approval",
        type: "approval",
        settings: {
          question:
            "{{ steps.product.name }} is down to {{ steps.product.stockCount }}. Add 50 to its stock?",
        },
        next: { approved: "adjustStock" },
      },
      {
        id: "adjustStock",
        type: "catalog.adjust-stock",
        settings: { productId: "{{ input.productId }}", amount: "50" },
      },
    ],
  },
};
