import { bigint, pgTable, text } from "drizzle-orm/pg-core";
import { instant } from "./columns";

/** How much of each rate limit's current minute the nodes have taken. */
export const rateWindows = pgTable("Sys_RateWindows", {
  key: text().primaryKey(),
  taken: bigint({ mode: "number" }).notNull(),
  endsAt: instant().notNull(),
});
