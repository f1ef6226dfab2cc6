import { text, timestamp, uuid } from "drizzle-orm/pg-core";
import { defineDatabase } from "portico-portal/sdk";

export const database = defineDatabase({ moduleId: "my-module" });

// After a change here, run "portico module migration".
export const notes = database.tenantTable("notes", {
  id: uuid().primaryKey().defaultRandom(),
  text: text().notNull(),
  createdAt: timestamp("created_at", { withTimezone: true }).notNull().defaultNow(),
});
