CREATE TABLE "Sys_Usage" (
	"partyId" text NOT NULL,
	"hour" timestamp with time zone NOT NULL,
	"metric" text NOT NULL,
	"count" bigint NOT NULL,
	CONSTRAINT "Sys_Usage_partyId_hour_metric_pk" PRIMARY KEY("partyId","hour","metric")
);
--> statement-breakpoint
CREATE INDEX "Sys_Usage_hour_index" ON "Sys_Usage" USING btree ("hour");