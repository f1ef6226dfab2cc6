"use client";

import { keepPreviousData } from "@tanstack/react-query";
import { Alert, createApiHooks, SelectField, TextField } from "portico-portal/ui";
import { type ReactNode, useState } from "react";
import type { orderingV1 } from "./api";

const api = createApiHooks<typeof orderingV1>("ordering", "1.0");

export function ProductPicker(): ReactNode {
  const [search, setSearch] = useState("");
  const [chosenId, setChosenId] = useState("");
  const {
    data: products,
    error,
    isPlaceholderData: isSearching,
  } = api.useQuery("/choices", { search }, { placeholderData: keepPreviousData, gcTime: 0 });
  // What is listed meanwhile answers the search before, and a quick Enter must not order from it.
  const found = isSearching ? undefined : products;
  const chosen =
    found?.find(({ id }) => id === chosenId) ?? (search && found?.length === 1 ? found[0] : undefined);
  const prompt = !products
    ? "Loading…"
    : products.length > 0
      ? "Choose a product"
      : search
        ? "No matches"
        : "Catalog has no products yet";
  const options = (products ?? []).map(({ id, name, stockCount }) => ({
    value: id,
    label: `${name} (${stockCount > 0 ? `${stockCount} in stock` : "out of stock"})`,
  }));
  return (
    <>
      {error && <Alert tone="danger">{error.message}</Alert>}
      <TextField
        name="search"
        label="Find a product"
        type="search"
        maxLength={200}
        placeholder="Name or SKU"
        value={search}
        onChange={(event) => setSearch(event.target.value)}
      />
      <SelectField
        name="productId"
        label="Product"
        hint={options.length >= 20 && "These are the first 20. Search to find others."}
        options={[{ value: "", label: prompt }, ...options]}
        value={chosen?.id ?? ""}
        onChange={(event) => setChosenId(event.target.value)}
      />
      {chosen && chosen.stockCount <= 0 && (
        <Alert tone="warning">{chosen.name} is out of stock, so this will be a back order.</Alert>
      )}
    </>
  );
}
