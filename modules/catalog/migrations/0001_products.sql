CREATE TABLE "mod_catalog"."products" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"name" text NOT NULL,
	"sku" text,
	"stock_count" integer DEFAULT 0 NOT NULL,
	"version" integer DEFAULT 1 NOT NULL,
	"tenant_id" uuid DEFAULT nullif(current_setting('portico.tenant', true), '')::uuid NOT NULL,
	CONSTRAINT "products_name_given" CHECK (name <> '')
);
ALTER TABLE "mod_catalog"."products" ENABLE ROW LEVEL SECURITY;
CREATE INDEX "products_by_name" ON "mod_catalog"."products" USING btree ("tenant_id","name","id");
CREATE UNIQUE INDEX "products_by_sku" ON "mod_catalog"."products" USING btree ("tenant_id","sku") WHERE sku is not null;
CREATE INDEX "__tenant_products" ON "mod_catalog"."products" USING btree ("tenant_id");
CREATE POLICY "tenant_isolation" ON "mod_catalog"."products" AS PERMISSIVE FOR ALL TO public USING (tenant_id = (select nullif(current_setting('portico.tenant', true), '')::uuid)) WITH CHECK (tenant_id = (select nullif(current_setting('portico.tenant', true), '')::uuid));
