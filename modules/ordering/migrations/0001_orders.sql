CREATE TABLE "mod_ordering"."orders" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"customer_name" text NOT NULL,
	"product_id" uuid NOT NULL,
	"state" text DEFAULT 'Placed' NOT NULL,
	"placed_at" timestamp with time zone DEFAULT now() NOT NULL,
	"tenant_id" uuid DEFAULT nullif(current_setting('portico.tenant', true), '')::uuid NOT NULL
);
ALTER TABLE "mod_ordering"."orders" ENABLE ROW LEVEL SECURITY;
CREATE INDEX "orders_by_time" ON "mod_ordering"."orders" USING btree ("tenant_id","placed_at");
CREATE INDEX "__tenant_orders" ON "mod_ordering"."orders" USING btree ("tenant_id");
CREATE POLICY "tenant_isolation" ON "mod_ordering"."orders" AS PERMISSIVE FOR ALL TO public USING (tenant_id = (select nullif(current_setting('portico.tenant', true), '')::uuid)) WITH CHECK (tenant_id = (select nullif(current_setting('portico.tenant', true), '')::uuid));
