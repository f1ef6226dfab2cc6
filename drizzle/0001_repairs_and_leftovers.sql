CREATE TABLE "Sys_HiddenFields" (
	"moduleId" text NOT NULL,
	"table" text NOT NULL,
	"kind" text NOT NULL,
	"path" text[] DEFAULT '{}' NOT NULL,
	CONSTRAINT "Sys_HiddenFields_moduleId_table_kind_path_pk" PRIMARY KEY("moduleId","table","kind","path")
);
--> statement-breakpoint
CREATE TABLE "Sys_IsolationRepairs" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "Sys_IsolationRepairs_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"moduleId" text NOT NULL,
	"database" text NOT NULL,
	"tables" text[] DEFAULT '{}' NOT NULL,
	"createdAt" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "Sys_IsolationRepairs_once" UNIQUE("moduleId","database")
);
--> statement-breakpoint
CREATE TABLE "Sys_Leftovers" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"moduleId" text NOT NULL,
	"tenantId" uuid,
	"tenantName" text,
	"database" text NOT NULL,
	"route" jsonb NOT NULL,
	"error" text,
	"createdAt" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "Sys_Leftovers_once" UNIQUE NULLS NOT DISTINCT("moduleId","tenantId","database")
);
--> statement-breakpoint
ALTER TABLE "Sys_TenantMoves" ADD COLUMN "keepsSharedRows" boolean DEFAULT false NOT NULL;--> statement-breakpoint
ALTER TABLE "Sys_TenantMoves" ADD COLUMN "copiedRows" bigint DEFAULT 0 NOT NULL;--> statement-breakpoint
ALTER TABLE "Sys_TenantMoves" ADD COLUMN "totalRows" bigint;--> statement-breakpoint
ALTER TABLE "Sys_TenantMoves" ADD COLUMN "deadline" timestamp with time zone;--> statement-breakpoint
ALTER TABLE "Sys_TenantMoves" ADD COLUMN "isCancelled" boolean DEFAULT false NOT NULL;