CREATE TABLE "mod_workflows"."approvals" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"run_id" uuid NOT NULL,
	"question" text NOT NULL,
	"assignee" text,
	"due_at" timestamp with time zone NOT NULL,
	"tenant_id" uuid DEFAULT nullif(current_setting('portico.tenant', true), '')::uuid NOT NULL,
	CONSTRAINT "approvals_once" UNIQUE("tenant_id","run_id")
);
ALTER TABLE "mod_workflows"."approvals" ENABLE ROW LEVEL SECURITY;
CREATE TABLE "mod_workflows"."run_steps" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"run_id" uuid NOT NULL,
	"step_id" text NOT NULL,
	"title" text NOT NULL,
	"input" json,
	"output" json,
	"outcome" text,
	"error" text,
	"attempts" integer DEFAULT 0 NOT NULL,
	"started_at" timestamp with time zone DEFAULT now() NOT NULL,
	"tenant_id" uuid DEFAULT nullif(current_setting('portico.tenant', true), '')::uuid NOT NULL,
	CONSTRAINT "run_steps_once" UNIQUE("tenant_id","run_id","step_id")
);
ALTER TABLE "mod_workflows"."run_steps" ENABLE ROW LEVEL SECURITY;
CREATE TABLE "mod_workflows"."runs" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"workflow_id" uuid NOT NULL,
	"number" integer NOT NULL,
	"status" text NOT NULL,
	"reason" text,
	"input" json,
	"depth" integer NOT NULL,
	"step_id" text,
	"turn" integer DEFAULT 0 NOT NULL,
	"started_by" text NOT NULL,
	"started_at" timestamp with time zone DEFAULT now() NOT NULL,
	"ended_at" timestamp with time zone,
	"tenant_id" uuid DEFAULT nullif(current_setting('portico.tenant', true), '')::uuid NOT NULL,
	CONSTRAINT "runs_of_tenant" UNIQUE("tenant_id","id")
);
ALTER TABLE "mod_workflows"."runs" ENABLE ROW LEVEL SECURITY;
CREATE TABLE "mod_workflows"."versions" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"workflow_id" uuid NOT NULL,
	"number" integer NOT NULL,
	"definition" json NOT NULL,
	"published_at" timestamp with time zone DEFAULT now() NOT NULL,
	"tenant_id" uuid DEFAULT nullif(current_setting('portico.tenant', true), '')::uuid NOT NULL,
	CONSTRAINT "versions_by_number" UNIQUE("tenant_id","workflow_id","number")
);
ALTER TABLE "mod_workflows"."versions" ENABLE ROW LEVEL SECURITY;
CREATE TABLE "mod_workflows"."workflows" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"name" text NOT NULL,
	"code_key" text,
	"draft" json NOT NULL,
	"published_number" integer,
	"trigger" text,
	"event" text,
	"is_paused" boolean DEFAULT false NOT NULL,
	"secret_hash" text,
	"schedule_stamp" uuid,
	"version" integer DEFAULT 1 NOT NULL,
	"tenant_id" uuid DEFAULT nullif(current_setting('portico.tenant', true), '')::uuid NOT NULL,
	CONSTRAINT "workflows_of_tenant" UNIQUE("tenant_id","id"),
	CONSTRAINT "workflows_by_code" UNIQUE("tenant_id","code_key")
);
ALTER TABLE "mod_workflows"."workflows" ENABLE ROW LEVEL SECURITY;
ALTER TABLE "mod_workflows"."approvals" ADD CONSTRAINT "approvals_run" FOREIGN KEY ("tenant_id","run_id") REFERENCES "mod_workflows"."runs"("tenant_id","id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "mod_workflows"."run_steps" ADD CONSTRAINT "run_steps_run" FOREIGN KEY ("tenant_id","run_id") REFERENCES "mod_workflows"."runs"("tenant_id","id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "mod_workflows"."runs" ADD CONSTRAINT "runs_workflow" FOREIGN KEY ("tenant_id","workflow_id") REFERENCES "mod_workflows"."workflows"("tenant_id","id") ON DELETE cascade ON UPDATE no action;
ALTER TABLE "mod_workflows"."versions" ADD CONSTRAINT "versions_workflow" FOREIGN KEY ("tenant_id","workflow_id") REFERENCES "mod_workflows"."workflows"("tenant_id","id") ON DELETE cascade ON UPDATE no action;
CREATE INDEX "approvals_by_due" ON "mod_workflows"."approvals" USING btree ("tenant_id","due_at");
CREATE INDEX "runs_by_time" ON "mod_workflows"."runs" USING btree ("tenant_id","started_at");
CREATE INDEX "runs_by_workflow" ON "mod_workflows"."runs" USING btree ("tenant_id","workflow_id","started_at");
CREATE INDEX "workflows_by_event" ON "mod_workflows"."workflows" USING btree ("tenant_id","event");
CREATE INDEX "__tenant_approvals" ON "mod_workflows"."approvals" USING btree ("tenant_id");
CREATE INDEX "__tenant_run_steps" ON "mod_workflows"."run_steps" USING btree ("tenant_id");
CREATE INDEX "__tenant_runs" ON "mod_workflows"."runs" USING btree ("tenant_id");
CREATE INDEX "__tenant_versions" ON "mod_workflows"."versions" USING btree ("tenant_id");
CREATE INDEX "__tenant_workflows" ON "mod_workflows"."workflows" USING btree ("tenant_id");
CREATE POLICY "tenant_isolation" ON "mod_workflows"."approvals" AS PERMISSIVE FOR ALL TO public USING (tenant_id = (select nullif(current_setting('portico.tenant', true), '')::uuid)) WITH CHECK (tenant_id = (select nullif(current_setting('portico.tenant', true), '')::uuid));
CREATE POLICY "tenant_isolation" ON "mod_workflows"."run_steps" AS PERMISSIVE FOR ALL TO public USING (tenant_id = (select nullif(current_setting('portico.tenant', true), '')::uuid)) WITH CHECK (tenant_id = (select nullif(current_setting('portico.tenant', true), '')::uuid));
CREATE POLICY "tenant_isolation" ON "mod_workflows"."runs" AS PERMISSIVE FOR ALL TO public USING (tenant_id = (select nullif(current_setting('portico.tenant', true), '')::uuid)) WITH CHECK (tenant_id = (select nullif(current_setting('portico.tenant', true), '')::uuid));
CREATE POLICY "tenant_isolation" ON "mod_workflows"."versions" AS PERMISSIVE FOR ALL TO public USING (tenant_id = (select nullif(current_setting('portico.tenant', true), '')::uuid)) WITH CHECK (tenant_id = (select nullif(current_setting('portico.tenant', true), '')::uuid));
CREATE POLICY "tenant_isolation" ON "mod_workflows"."workflows" AS PERMISSIVE FOR ALL TO public USING (tenant_id = (select nullif(current_setting('portico.tenant', true), '')::uuid)) WITH CHECK (tenant_id = (select nullif(current_setting('portico.tenant', true), '')::uuid));
