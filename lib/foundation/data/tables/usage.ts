import { bigint, index, pgTable, primaryKey, text } from "drizzle-orm/pg-core";
import { instant } from "./columns";

/** How much of each rate limit's current minute the nodes have taken. */
export const rateWindows = pgTable("Sys_RateWindows", {
  key: text().primaryKey(),
  taken: bigint({ mode: "number" }).notNull(),
  endsAt: instant().notNull(),
});

/** Each party's figures by the hour. A party is a tenant, the host or all anonymous callers. */
export const usage = pgTable(
  "Sys_Usage",
  {
    partyId: text().notNull(),
    hour: instant().notNull(),
    metric: text().notNull(),
    count: bigint({ mode: "number" }).notNull(),
  },
  (table) => [primaryKey({ columns: [table.partyId, table.hour, table.metric] }), index().on(table.hour)],
);
