import { definePermission } from "portico-portal/sdk";
import { viewProducts } from "./contracts";

export { viewProducts };

export const manageProducts = definePermission(
  "catalog.products.manage",
  "Create, edit and delete products",
  { needs: [viewProducts] },
);
