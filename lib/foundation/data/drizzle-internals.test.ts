import { eq } from "drizzle-orm";
import { pgTable, text } from "drizzle-orm/pg-core";
import { expect, test } from "vitest";
import { drizzleOver } from "./drizzle-internals";

const before = pgTable("notes", { text: text() });
const after = pgTable("notes", { text: text(), owner: text() });

test("a query's error comes through as it is, without the parameters", async () => {
  const error = new Error("refused");
  const db = drizzleOver({ unsafe: () => ({ values: () => Promise.reject(error) }) });
  await expect(db.select().from(before).where(eq(before.text, "secret"))).rejects.toBe(error);
});

test("a column that a later version of a table adds is known", () => {
  const db = drizzleOver({});
  expect([before, after].map((table) => db.select().from(table).toSQL().sql)).toEqual([
    'select "text" from "notes"',
    'select "text", "owner" from "notes"',
  ]);
});
