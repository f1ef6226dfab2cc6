CREATE TABLE "Sys_Secrets" (
	"tenantId" uuid,
	"moduleId" text NOT NULL,
	"name" text NOT NULL,
	"value" jsonb NOT NULL,
	"updatedAt" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "Sys_Secrets_tenantId_moduleId_name_unique" UNIQUE NULLS NOT DISTINCT("tenantId","moduleId","name")
);
--> statement-breakpoint
ALTER TABLE "Sys_Secrets" ADD CONSTRAINT "Sys_Secrets_tenantId_Sys_Tenants_id_fk" FOREIGN KEY ("tenantId") REFERENCES "public"."Sys_Tenants"("id") ON DELETE cascade ON UPDATE no action;