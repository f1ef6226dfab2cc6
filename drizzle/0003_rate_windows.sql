CREATE TABLE "Sys_RateWindows" (
	"key" text PRIMARY KEY NOT NULL,
	"taken" bigint NOT NULL,
	"endsAt" timestamp with time zone NOT NULL
);
