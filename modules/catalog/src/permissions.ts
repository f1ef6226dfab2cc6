import { definePermission } from "portico-portal/sdk";

export const viewProducts = definePermission("catalog.products.view", "View products");
export const manageProducts = definePermission(
  "catalog.products.manage",
  "Create, edit and delete products",
  { needs: [viewProducts] },
);
