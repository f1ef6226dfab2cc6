CREATE VIEW "mod_catalog"."product_summaries" AS SELECT id, name, stock_count FROM "mod_catalog"."products";
