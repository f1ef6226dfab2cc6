import { defineComponent, trackHistory } from "portico-portal/sdk";
import { catalogV1, catalogV2 } from "./api";
import { productChanged } from "./contracts";
import { directory, stockHandlers } from "./integration";
import { manageProducts, viewProducts } from "./permissions";
import { productLimit } from "./product-limit";
import { ProductPage } from "./product-page";
import { ProductsPage } from "./products-page";
import { database, products } from "./schema";
import { StockWidget } from "./stock-widget";
import { addWorkflowSteps } from "./workflow-steps";

export { productServiceDefinition } from "./product-service";

export const catalog = defineComponent({
  id: "core",
  database,
  permissions: [viewProducts, manageProducts],
  planLimits: [productLimit],
  menus: [
    { id: "products", title: "Products", path: "/", icon: "package", order: 10, permission: viewProducts },
  ],
  pages: {
    "/": { component: ProductsPage, permission: viewProducts, title: "Products" },
    "/products/[id]": { component: ProductPage, permission: viewProducts, title: "Product" },
  },
  widgets: [{ id: "stock", title: "Stock", component: StockWidget, permission: viewProducts }],
  apis: [catalogV1, catalogV2],
  contracts: [directory],
  configureServices: ({ services }) => addWorkflowSteps(services),
  events: [productChanged],
  eventHandlers: stockHandlers,
  history: [trackHistory(products, { label: "name", exclude: ["id", "version"] })],
});
