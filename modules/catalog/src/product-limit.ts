import { definePlanLimit } from "portico-portal/sdk";
import { database, products } from "./schema";

export const productLimit = definePlanLimit({
  id: "catalog.products",
  title: "Products",
  count: ({ services }) => services.get(database).$count(products),
});
