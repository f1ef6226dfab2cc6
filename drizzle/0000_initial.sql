CREATE TABLE "Sys_Audit" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "Sys_Audit_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"messageId" uuid,
	"at" timestamp with time zone DEFAULT now() NOT NULL,
	"tenantId" uuid NOT NULL,
	"kind" text NOT NULL,
	"moduleId" text NOT NULL,
	"action" text NOT NULL,
	"subject" text,
	"label" text,
	"userId" uuid,
	"userName" text,
	"isVisit" boolean DEFAULT false NOT NULL,
	"address" text,
	"requestId" uuid,
	"error" text,
	"details" jsonb,
	"changes" jsonb,
	CONSTRAINT "Sys_Audit_messageId_unique" UNIQUE("messageId")
);
--> statement-breakpoint
CREATE TABLE "Sys_JobWorkers" (
	"id" text PRIMARY KEY NOT NULL,
	"nodeId" text NOT NULL,
	"seenAt" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "Sys_TenantMoves" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "Sys_TenantMoves_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"tenantId" uuid NOT NULL,
	"connections" jsonb NOT NULL,
	"mayReplace" boolean NOT NULL,
	"status" text DEFAULT 'queued' NOT NULL,
	"steps" text[] DEFAULT '{}' NOT NULL,
	"error" text,
	"sources" jsonb DEFAULT '[]'::jsonb NOT NULL,
	"createdAt" timestamp with time zone DEFAULT now() NOT NULL,
	"finishedAt" timestamp with time zone
);
--> statement-breakpoint
CREATE TABLE "Sys_TenantSchemas" (
	"tenantId" uuid NOT NULL,
	"moduleId" text NOT NULL,
	"database" text NOT NULL,
	"version" text NOT NULL,
	"status" text NOT NULL,
	"error" text,
	"updatedAt" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "Sys_TenantSchemas_tenantId_moduleId_pk" PRIMARY KEY("tenantId","moduleId")
);
--> statement-breakpoint
CREATE TABLE "Sys_AccountLinks" (
	"userId" uuid PRIMARY KEY NOT NULL,
	"hash" text NOT NULL,
	"expiresAt" timestamp with time zone NOT NULL,
	CONSTRAINT "Sys_AccountLinks_hash_unique" UNIQUE("hash")
);
--> statement-breakpoint
CREATE TABLE "Sys_Attempts" (
	"key" text PRIMARY KEY NOT NULL,
	"count" integer NOT NULL,
	"resetsAt" timestamp with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "Sys_ExternalLogins" (
	"tenantId" uuid,
	"issuer" text NOT NULL,
	"subject" text NOT NULL,
	"userId" uuid NOT NULL,
	CONSTRAINT "Sys_ExternalLogins_tenantId_issuer_subject_unique" UNIQUE NULLS NOT DISTINCT("tenantId","issuer","subject")
);
--> statement-breakpoint
CREATE TABLE "Sys_Roles" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"tenantId" uuid,
	"name" text NOT NULL,
	"isAdministrator" boolean DEFAULT false NOT NULL,
	"permissions" text[] DEFAULT '{}' NOT NULL,
	"version" integer DEFAULT 1 NOT NULL,
	CONSTRAINT "Sys_Roles_tenantId_name_unique" UNIQUE NULLS NOT DISTINCT("tenantId","name")
);
--> statement-breakpoint
CREATE TABLE "Sys_Sessions" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"userId" uuid NOT NULL,
	"visitedTenantId" uuid,
	"expiresAt" timestamp with time zone NOT NULL
);
--> statement-breakpoint
CREATE TABLE "Sys_Tokens" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"userId" uuid NOT NULL,
	"name" text NOT NULL,
	"hash" text NOT NULL,
	"permissions" text[],
	"expiresAt" timestamp with time zone NOT NULL,
	"createdAt" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "Sys_Tokens_hash_unique" UNIQUE("hash")
);
--> statement-breakpoint
CREATE TABLE "Sys_UserRoles" (
	"userId" uuid NOT NULL,
	"roleId" uuid NOT NULL,
	CONSTRAINT "Sys_UserRoles_userId_roleId_pk" PRIMARY KEY("userId","roleId")
);
--> statement-breakpoint
CREATE TABLE "Sys_Users" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"tenantId" uuid,
	"email" text NOT NULL,
	"name" text NOT NULL,
	"passwordHash" text,
	"isEnabled" boolean DEFAULT true NOT NULL,
	"lastSignInAt" timestamp with time zone,
	"createdAt" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "Sys_Users_tenantId_email_unique" UNIQUE NULLS NOT DISTINCT("tenantId","email")
);
--> statement-breakpoint
CREATE TABLE "Sys_Deliveries" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "Sys_Deliveries_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"messageId" uuid NOT NULL,
	"kind" text NOT NULL,
	"name" text NOT NULL,
	"moduleId" text NOT NULL,
	"handlerId" text NOT NULL,
	"tenantId" uuid,
	"payload" json,
	"depth" integer NOT NULL,
	"status" text DEFAULT 'pending' NOT NULL,
	"attempts" integer DEFAULT 0 NOT NULL,
	"error" text,
	"runAt" timestamp with time zone DEFAULT now() NOT NULL,
	"createdAt" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "Sys_Deliveries_messageId_moduleId_handlerId_unique" UNIQUE("messageId","moduleId","handlerId")
);
--> statement-breakpoint
CREATE TABLE "Sys_Schedules" (
	"jobId" text PRIMARY KEY NOT NULL,
	"moduleId" text NOT NULL,
	"cron" text NOT NULL,
	"timeZone" text NOT NULL,
	"side" text,
	"nextAt" timestamp with time zone
);
--> statement-breakpoint
CREATE TABLE "Sys_Subscriptions" (
	"event" text NOT NULL,
	"moduleId" text NOT NULL,
	"handlerId" text NOT NULL,
	CONSTRAINT "Sys_Subscriptions_event_moduleId_handlerId_pk" PRIMARY KEY("event","moduleId","handlerId")
);
--> statement-breakpoint
CREATE TABLE "Sys_Menus" (
	"id" text PRIMARY KEY NOT NULL,
	"moduleId" text NOT NULL,
	"parentId" text,
	"title" text NOT NULL,
	"href" text,
	"icon" text,
	"order" integer NOT NULL,
	"permission" text,
	"side" text
);
--> statement-breakpoint
CREATE TABLE "Sys_ModuleOperations" (
	"id" bigint PRIMARY KEY GENERATED ALWAYS AS IDENTITY (sequence name "Sys_ModuleOperations_id_seq" INCREMENT BY 1 MINVALUE 1 MAXVALUE 9223372036854775807 START WITH 1 CACHE 1),
	"moduleId" text NOT NULL,
	"kind" text NOT NULL,
	"request" jsonb NOT NULL,
	"status" text DEFAULT 'queued' NOT NULL,
	"isCommitted" boolean DEFAULT false NOT NULL,
	"attempts" integer DEFAULT 0 NOT NULL,
	"steps" text[] DEFAULT '{}' NOT NULL,
	"error" text,
	"fromVersion" text,
	"toVersion" text,
	"requestedBy" text NOT NULL,
	"createdAt" timestamp with time zone DEFAULT now() NOT NULL,
	"finishedAt" timestamp with time zone
);
--> statement-breakpoint
CREATE TABLE "Sys_ModulePackages" (
	"moduleId" text NOT NULL,
	"version" text NOT NULL,
	"digest" text NOT NULL,
	"source" text NOT NULL,
	"signer" text,
	"outcome" text DEFAULT 'untried' NOT NULL,
	"manifest" jsonb NOT NULL,
	"outline" jsonb NOT NULL,
	"readme" text,
	"archive" "bytea" NOT NULL,
	"createdAt" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "Sys_ModulePackages_moduleId_version_pk" PRIMARY KEY("moduleId","version")
);
--> statement-breakpoint
CREATE TABLE "Sys_Modules" (
	"id" text PRIMARY KEY NOT NULL,
	"version" text NOT NULL,
	"previousVersion" text,
	"state" text NOT NULL,
	"reason" text,
	"isEnabled" boolean NOT NULL,
	"isSystem" boolean DEFAULT false NOT NULL,
	"revision" integer DEFAULT 0 NOT NULL,
	"requires" text[] DEFAULT '{}' NOT NULL,
	"waitingFor" text[] DEFAULT '{}' NOT NULL,
	"manifest" jsonb NOT NULL,
	"outline" jsonb NOT NULL,
	"installedAt" timestamp with time zone DEFAULT now() NOT NULL,
	"updatedAt" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "Sys_Nodes" (
	"id" text PRIMARY KEY NOT NULL,
	"name" text NOT NULL,
	"url" text NOT NULL,
	"portalVersion" text NOT NULL,
	"modules" jsonb NOT NULL,
	"seenAt" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "Sys_Publishers" (
	"key" text PRIMARY KEY NOT NULL,
	"name" text NOT NULL,
	"createdAt" timestamp with time zone DEFAULT now() NOT NULL
);
--> statement-breakpoint
CREATE TABLE "Sys_Settings" (
	"tenantId" uuid,
	"key" text NOT NULL,
	"value" jsonb NOT NULL,
	"version" integer DEFAULT 1 NOT NULL,
	CONSTRAINT "Sys_Settings_key_tenantId_unique" UNIQUE NULLS NOT DISTINCT("key","tenantId")
);
--> statement-breakpoint
CREATE TABLE "Sys_Tenants" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"name" text NOT NULL,
	"slug" text NOT NULL,
	"isSuspended" boolean DEFAULT false NOT NULL,
	"disabledModules" text[] DEFAULT '{}' NOT NULL,
	"connections" jsonb DEFAULT '{}'::jsonb NOT NULL,
	"connectionsVersion" integer DEFAULT 0 NOT NULL,
	"isMoving" boolean DEFAULT false NOT NULL,
	"createdAt" timestamp with time zone DEFAULT now() NOT NULL,
	CONSTRAINT "Sys_Tenants_slug_unique" UNIQUE("slug")
);
--> statement-breakpoint
ALTER TABLE "Sys_TenantMoves" ADD CONSTRAINT "Sys_TenantMoves_tenantId_Sys_Tenants_id_fk" FOREIGN KEY ("tenantId") REFERENCES "public"."Sys_Tenants"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "Sys_AccountLinks" ADD CONSTRAINT "Sys_AccountLinks_userId_Sys_Users_id_fk" FOREIGN KEY ("userId") REFERENCES "public"."Sys_Users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "Sys_ExternalLogins" ADD CONSTRAINT "Sys_ExternalLogins_tenantId_Sys_Tenants_id_fk" FOREIGN KEY ("tenantId") REFERENCES "public"."Sys_Tenants"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "Sys_ExternalLogins" ADD CONSTRAINT "Sys_ExternalLogins_userId_Sys_Users_id_fk" FOREIGN KEY ("userId") REFERENCES "public"."Sys_Users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "Sys_Roles" ADD CONSTRAINT "Sys_Roles_tenantId_Sys_Tenants_id_fk" FOREIGN KEY ("tenantId") REFERENCES "public"."Sys_Tenants"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "Sys_Sessions" ADD CONSTRAINT "Sys_Sessions_userId_Sys_Users_id_fk" FOREIGN KEY ("userId") REFERENCES "public"."Sys_Users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "Sys_Sessions" ADD CONSTRAINT "Sys_Sessions_visitedTenantId_Sys_Tenants_id_fk" FOREIGN KEY ("visitedTenantId") REFERENCES "public"."Sys_Tenants"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "Sys_Tokens" ADD CONSTRAINT "Sys_Tokens_userId_Sys_Users_id_fk" FOREIGN KEY ("userId") REFERENCES "public"."Sys_Users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "Sys_UserRoles" ADD CONSTRAINT "Sys_UserRoles_userId_Sys_Users_id_fk" FOREIGN KEY ("userId") REFERENCES "public"."Sys_Users"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "Sys_UserRoles" ADD CONSTRAINT "Sys_UserRoles_roleId_Sys_Roles_id_fk" FOREIGN KEY ("roleId") REFERENCES "public"."Sys_Roles"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "Sys_Users" ADD CONSTRAINT "Sys_Users_tenantId_Sys_Tenants_id_fk" FOREIGN KEY ("tenantId") REFERENCES "public"."Sys_Tenants"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "Sys_Deliveries" ADD CONSTRAINT "Sys_Deliveries_tenantId_Sys_Tenants_id_fk" FOREIGN KEY ("tenantId") REFERENCES "public"."Sys_Tenants"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "Sys_Schedules" ADD CONSTRAINT "Sys_Schedules_moduleId_Sys_Modules_id_fk" FOREIGN KEY ("moduleId") REFERENCES "public"."Sys_Modules"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "Sys_Subscriptions" ADD CONSTRAINT "Sys_Subscriptions_moduleId_Sys_Modules_id_fk" FOREIGN KEY ("moduleId") REFERENCES "public"."Sys_Modules"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "Sys_Menus" ADD CONSTRAINT "Sys_Menus_moduleId_Sys_Modules_id_fk" FOREIGN KEY ("moduleId") REFERENCES "public"."Sys_Modules"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
ALTER TABLE "Sys_Settings" ADD CONSTRAINT "Sys_Settings_tenantId_Sys_Tenants_id_fk" FOREIGN KEY ("tenantId") REFERENCES "public"."Sys_Tenants"("id") ON DELETE cascade ON UPDATE no action;--> statement-breakpoint
CREATE INDEX "Sys_Audit_at_id_index" ON "Sys_Audit" USING btree ("at","id");--> statement-breakpoint
CREATE INDEX "Sys_Audit_tenantId_at_id_index" ON "Sys_Audit" USING btree ("tenantId","at","id");--> statement-breakpoint
CREATE INDEX "Sys_Audit_requestId_index" ON "Sys_Audit" USING btree ("requestId");--> statement-breakpoint
CREATE INDEX "Sys_Audit_history" ON "Sys_Audit" USING btree ("subject") WHERE kind = 'change';--> statement-breakpoint
CREATE INDEX "Sys_Audit_rare" ON "Sys_Audit" USING btree ("kind","at") WHERE kind in ('action', 'sign-in', 'command', 'module');--> statement-breakpoint
CREATE INDEX "Sys_Audit_failures" ON "Sys_Audit" USING btree ("at") WHERE error is not null;--> statement-breakpoint
CREATE INDEX "Sys_Audit_words" ON "Sys_Audit" USING gin (to_tsvector('simple', translate("action" || ' ' || "moduleId" || ' ' || coalesce("userName", '') || ' ' || coalesce("subject", '') || ' ' || coalesce("label", '') || ' ' || coalesce("address", ''), '.@/:_-', '      ')));--> statement-breakpoint
CREATE UNIQUE INDEX "Sys_TenantMoves_tenantId_index" ON "Sys_TenantMoves" USING btree ("tenantId") WHERE "Sys_TenantMoves"."finishedAt" is null;--> statement-breakpoint
CREATE INDEX "Sys_TenantSchemas_database_status_index" ON "Sys_TenantSchemas" USING btree ("database","status");--> statement-breakpoint
CREATE INDEX "Sys_ExternalLogins_userId_index" ON "Sys_ExternalLogins" USING btree ("userId");--> statement-breakpoint
CREATE INDEX "Sys_Sessions_userId_index" ON "Sys_Sessions" USING btree ("userId");--> statement-breakpoint
CREATE INDEX "Sys_Tokens_userId_index" ON "Sys_Tokens" USING btree ("userId");--> statement-breakpoint
CREATE INDEX "Sys_UserRoles_roleId_index" ON "Sys_UserRoles" USING btree ("roleId");--> statement-breakpoint
CREATE INDEX "Sys_Deliveries_status_moduleId_index" ON "Sys_Deliveries" USING btree ("status","moduleId");--> statement-breakpoint
CREATE INDEX "Sys_Schedules_nextAt_index" ON "Sys_Schedules" USING btree ("nextAt");--> statement-breakpoint
CREATE INDEX "Sys_Menus_moduleId_index" ON "Sys_Menus" USING btree ("moduleId");--> statement-breakpoint
CREATE INDEX "Sys_ModuleOperations_moduleId_id_index" ON "Sys_ModuleOperations" USING btree ("moduleId","id");--> statement-breakpoint
CREATE INDEX "Sys_ModuleOperations_status_index" ON "Sys_ModuleOperations" USING btree ("status");