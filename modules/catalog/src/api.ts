import { defineApi, defineEndpoint, exposeService } from "portico-portal/sdk";
import { z } from "zod";
import { manageProducts, viewProducts } from "./permissions";
import { productInput, productService } from "./product-service";

const productV1 = z.object({ id: z.uuid(), name: z.string(), stockCount: z.int() });
const productV2 = productV1.extend({ sku: z.string().nullable(), version: z.int() });

const shared = {
  path: "/products",
  service: productService,
  read: viewProducts,
  write: manageProducts,
} as const;
const v1 = exposeService({ ...shared, entity: productV1, input: productInput.omit({ sku: true }) });
const v2 = exposeService({ ...shared, entity: productV2, input: productInput });

export const catalogV1 = defineApi({
  version: "1.0",
  deprecated: "2026-12-01",
  sunset: "2030-01-01",
  endpoints: { listProducts: v1.list, getProduct: v1.get, createProduct: v1.create },
});

export const catalogV2 = defineApi({
  version: "2.0",
  endpoints: {
    listProducts: v2.list,
    getProduct: v2.get,
    createProduct: v2.create,
    updateProduct: v2.update,
    deleteProduct: v2.delete,
    getProductBySku: defineEndpoint({
      method: "GET",
      path: "/products/by-sku/[sku]",
      summary: "Find a product by its SKU",
      permission: viewProducts,
      input: z.object({ sku: z.string() }),
      output: productV2,
      run: ({ sku }, { services }) => services.get(productService).getBySku(sku),
    }),
  },
});
