CREATE TABLE "Sys_Brands" (
	"tenantId" uuid,
	"name" text,
	"accent" text,
	"logo" "bytea",
	"logoFile" text,
	CONSTRAINT "Sys_Brands_tenantId_unique" UNIQUE NULLS NOT DISTINCT("tenantId")
);
--> statement-breakpoint
ALTER TABLE "Sys_Tenants" ADD COLUMN "domains" text[] DEFAULT '{}' NOT NULL;--> statement-breakpoint
ALTER TABLE "Sys_Brands" ADD CONSTRAINT "Sys_Brands_tenantId_Sys_Tenants_id_fk" FOREIGN KEY ("tenantId") REFERENCES "public"."Sys_Tenants"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "Sys_Brands_logoFile_index" ON "Sys_Brands" USING btree ("logoFile");--> statement-breakpoint
CREATE INDEX "Sys_Tenants_domains_index" ON "Sys_Tenants" USING gin ("domains");