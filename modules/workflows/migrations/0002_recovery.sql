CREATE TABLE "mod_workflows"."run_counts" (
	"id" uuid PRIMARY KEY DEFAULT gen_random_uuid() NOT NULL,
	"day" text NOT NULL,
	"count" integer NOT NULL,
	"tenant_id" uuid DEFAULT nullif(current_setting('portico.tenant', true), '')::uuid NOT NULL,
	CONSTRAINT "run_counts_once" UNIQUE("tenant_id")
);
ALTER TABLE "mod_workflows"."run_counts" ENABLE ROW LEVEL SECURITY;
ALTER TABLE "mod_workflows"."runs" ADD COLUMN "due_at" timestamp with time zone;
ALTER TABLE "mod_workflows"."runs" ADD COLUMN "due_turn" integer;
ALTER TABLE "mod_workflows"."runs" ADD COLUMN "due_outcome" text;
ALTER TABLE "mod_workflows"."runs" ADD COLUMN "chain_id" uuid;
ALTER TABLE "mod_workflows"."workflows" ADD COLUMN "secret_permissions" json;
ALTER TABLE "mod_workflows"."workflows" ADD COLUMN "next_tick_at" timestamp with time zone;
CREATE INDEX "__tenant_run_counts" ON "mod_workflows"."run_counts" USING btree ("tenant_id");
CREATE INDEX "runs_by_due" ON "mod_workflows"."runs" USING btree ("tenant_id","due_at") WHERE due_at is not null;
CREATE INDEX "runs_by_chain" ON "mod_workflows"."runs" USING btree ("tenant_id","chain_id") WHERE chain_id is not null;
CREATE POLICY "tenant_isolation" ON "mod_workflows"."run_counts" AS PERMISSIVE FOR ALL TO public USING (tenant_id = (select nullif(current_setting('portico.tenant', true), '')::uuid)) WITH CHECK (tenant_id = (select nullif(current_setting('portico.tenant', true), '')::uuid));
COMMIT;

-- Runs that are under way get the time and the outcome that until now only their jobs had.
UPDATE "mod_workflows"."runs" SET due_at = now(), due_turn = turn WHERE ended_at IS NULL;
UPDATE "mod_workflows"."runs" r SET due_at = a.due_at, due_outcome = 'timeout'
FROM "mod_workflows"."approvals" a WHERE a.run_id = r.id AND r.ended_at IS NULL;
UPDATE "mod_workflows"."runs" r
SET due_outcome = 'next', due_at = s.started_at + make_interval(secs => (s.input ->> 'amount')::float8
  * CASE s.input ->> 'unit' WHEN 'seconds' THEN 1 WHEN 'minutes' THEN 60 WHEN 'hours' THEN 3600 ELSE 86400 END)
FROM "mod_workflows"."run_steps" s
WHERE s.run_id = r.id AND s.step_id = r.step_id AND r.status = 'waiting' AND r.due_outcome IS NULL AND r.reason LIKE 'It waits for %';
