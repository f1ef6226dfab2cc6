CREATE VIEW "mod_ordering"."order_summaries" AS SELECT id, product_id, state, placed_at FROM "mod_ordering"."orders";
