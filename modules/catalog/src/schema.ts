import { sql } from "drizzle-orm";
import { check, index, integer, text, uniqueIndex, uuid } from "drizzle-orm/pg-core";
import { defineDatabase } from "portico-portal/sdk";

export const database = defineDatabase({ moduleId: "catalog", connection: "Catalog" });

export const products = database.tenantTable(
  "products",
  {
    id: uuid().primaryKey().defaultRandom(),
    name: text().notNull(),
    sku: text(),
    stockCount: integer("stock_count").notNull().default(0),
    version: integer().notNull().default(1),
  },
  (table) => [
    index("products_by_name").on(table.tenantId, table.name, table.id),
    uniqueIndex("products_by_sku").on(table.tenantId, table.sku).where(sql`sku is not null`),
    check("products_name_given", sql`name <> ''`),
  ],
);

export type Product = typeof products.$inferSelect;
