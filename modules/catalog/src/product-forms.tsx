import { type FormDialogOptions, Status, TextField } from "portico-portal/ui";
import type { ReactNode } from "react";
import { deleteProduct, saveProduct } from "./actions";
import { lowStock } from "./product-service";
import type { Product } from "./schema";

export function productDialog(product?: Product): FormDialogOptions {
  return {
    title: product ? `Edit ${product.name}` : "New product",
    submit: product ? "Save" : "Create product",
    success: product ? "Product saved." : "Product created.",
    action: saveProduct,
    values: { id: product?.id, version: product?.version },
    fields: (
      <>
        <TextField name="name" label="Name" defaultValue={product?.name} />
        <div className="grid grid-cols-2 gap-3">
          <TextField
            name="stockCount"
            label="Stock count"
            inputMode="numeric"
            defaultValue={product?.stockCount ?? 0}
          />
          <TextField name="sku" label="SKU" hint="Optional." defaultValue={product?.sku ?? ""} />
        </div>
      </>
    ),
  };
}

export function deleteDialog({ id, name }: Product): FormDialogOptions {
  return {
    title: `Delete ${name}?`,
    description: "The product and its stock count are removed for good.",
    submit: "Delete product",
    success: "Product deleted.",
    isDangerous: true,
    confirmation: name,
    action: deleteProduct,
    values: { id },
  };
}

export function StockStatus({ count }: { count: number }): ReactNode {
  if (count <= 0) return <Status tone="danger">{count < 0 ? "On back order" : "Out of stock"}</Status>;
  return count < lowStock ? <Status tone="warning">Low</Status> : <Status tone="success">In stock</Status>;
}
