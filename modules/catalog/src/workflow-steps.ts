import { defineStep, workflowStep } from "portico-portal/contracts/workflows";
import { PorticoError, type ServiceRegistry } from "portico-portal/sdk";
import { z } from "zod";
import { manageProducts, viewProducts } from "./permissions";
import { productService } from "./product-service";
import { database, type Product } from "./schema";

const productId = z
  .guid()
  .meta({ title: "Product id", description: "For an order's product, {{ input.productId }}." });

const summaryOf = ({ id, name, sku, stockCount }: Product) => ({ id, name, sku, stockCount });

const product = defineStep({
  title: "Look up a product",
  description: "Gives its name, sku and stockCount.",
  permission: viewProducts,
  database,
  input: z.object({ productId }),
  run: async (input, { services }) => summaryOf(await services.get(productService).get(input.productId)),
});

const adjustStock = defineStep({
  title: "Adjust stock",
  description: "Adds to a product's stock count, or with a negative amount takes from it.",
  permission: manageProducts,
  database,
  input: z.object({ productId, amount: z.int32() }),
  async run(input, { services }) {
    const adjusted = await services.get(productService).adjustStock(input.productId, input.amount);
    if (!adjusted)
      throw new PorticoError(
        "not-found",
        "NotFound",
        "This product does not exist. It may have been deleted.",
      );
    return summaryOf(adjusted);
  },
});

/** Nothing asks for these unless Workflows is installed. */
export function addWorkflowSteps(services: ServiceRegistry): void {
  services.addInstance(workflowStep.keyed("catalog.product"), product);
  services.addInstance(workflowStep.keyed("catalog.adjust-stock"), adjustStock);
}
