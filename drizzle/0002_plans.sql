CREATE TABLE "Sys_Plans" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"name" text NOT NULL,
	"description" text DEFAULT '' NOT NULL,
	"modules" text[],
	"entitlements" jsonb DEFAULT '{}'::jsonb NOT NULL,
	"version" integer DEFAULT 1 NOT NULL,
	"createdAt" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "Sys_TenantOverrides" (
	"tenantId" uuid NOT NULL,
	"key" text NOT NULL,
	"entitlement" jsonb NOT NULL,
	"endsAt" timestamp with time zone,
	CONSTRAINT "Sys_TenantOverrides_tenantId_key_pk" PRIMARY KEY("tenantId","key")
);
--> statement-breakpoint
ALTER TABLE "Sys_Menus" ADD COLUMN "feature" jsonb;--> statement-breakpoint
ALTER TABLE "Sys_Tenants" ADD COLUMN "planId" uuid;--> statement-breakpoint
ALTER TABLE "Sys_Tenants" ADD COLUMN "entitlements" jsonb DEFAULT '{}'::jsonb NOT NULL;--> statement-breakpoint
ALTER TABLE "Sys_TenantOverrides" ADD CONSTRAINT "Sys_TenantOverrides_tenantId_Sys_Tenants_id_fk" FOREIGN KEY ("tenantId") REFERENCES "public"."Sys_Tenants"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE UNIQUE INDEX "Sys_Plans_name" ON "Sys_Plans" USING btree (lower("name"));--> statement-breakpoint
CREATE INDEX "Sys_TenantOverrides_endsAt_index" ON "Sys_TenantOverrides" USING btree ("endsAt");--> statement-breakpoint
ALTER TABLE "Sys_Tenants" ADD CONSTRAINT "Sys_Tenants_planId_Sys_Plans_id_fk" FOREIGN KEY ("planId") REFERENCES "public"."Sys_Plans"("id") ON DELETE no action ON UPDATE no action;--> statement-breakpoint
-- A module that was switched off for a tenant is an override from now on.
INSERT INTO "Sys_TenantOverrides" ("tenantId", "key", "entitlement")
SELECT DISTINCT id, 'module:' || unnest("disabledModules"), '{"value": false}'::jsonb FROM "Sys_Tenants";
