import fc from "fast-check";
import { expect, test } from "vitest";
import { transactionControlOf } from "../transaction-control";
import { planMigration } from "./plan-migration";

const stepsOf = async (sql: string) =>
  (await planMigration({ name: "0002_x", sql, hash: "" })).steps.map(({ statements }) =>
    statements.map(({ text }) => text.trim()),
  );

const words = fc
  .array(
    fc.constantFrom(
      "commit;",
      "rollback;",
      "begin;",
      "end",
      "é😀",
      ";",
      "\n",
      "--",
      "create index concurrently",
      '"',
      "'",
    ),
  )
  .map((parts) => parts.join(" "));

const harmless = words.chain((text) =>
  fc.constantFrom(
    `insert into t values ('${text.replaceAll("'", "''")}')`,
    `insert into t values (E'\\'${text.replaceAll("'", "\\'")}')`,
    `create function f() returns void language plpgsql as $body$ begin ${text} end $body$`,
    `select /* /* ${text} */ commit; */ 1`,
    `select 1 as "x${text.replaceAll('"', '""')}"`,
    `select -- ${text.replaceAll("\n", " ")}\n 1`,
    "create function g() returns int begin atomic select 1; select case when true then 2 end; end",
  ),
);

test("a file is split at its commits, and never at words in a string, a comment or a function's body", () =>
  fc.assert(
    fc.asyncProperty(
      fc.array(fc.array(harmless, { minLength: 1, maxLength: 3 }), { minLength: 1, maxLength: 4 }),
      fc.constantFrom(
        "commit",
        "END",
        "Commit Work",
        "commit and chain",
        "end transaction; begin",
        "commit; start transaction",
      ),
      fc.boolean(),
      async (steps, commit, isWrapped) => {
        const body = steps.map((statements) => statements.join(";\n")).join(`; ${commit}; `);
        expect(await stepsOf(isWrapped ? `BEGIN;\n${body};\nCOMMIT;` : body)).toEqual(steps);
      },
    ),
  ));

test.each([
  ["commit; create index concurrently i on t (n);", [["create index concurrently i on t (n)"], []]],
  [
    "select 1; drop index concurrently i; select 2",
    [["select 1"], ["drop index concurrently i"], ["select 2"]],
  ],
  [
    "alter type m add value 'x'; select 1; select 'x'::m",
    [["alter type m add value 'x'", "select 1"], ["select 'x'::m"]],
  ],
  ["set row_security = off; -- nothing", [[]]],
])("%s has the right steps", async (sql, steps) => expect(await stepsOf(sql)).toEqual(steps));

test.each([
  ["select 1;\nrollback;", 'cannot run "rollback" (line 2)'],
  ["abort", 'cannot run "abort" (line 1)'],
  ["begin; prepare transaction 'x'", `cannot run "prepare transaction 'x'"`],
  ["copy t from stdin", "Write the rows as INSERT"],
  ["alter table t detach partition p concurrently", "Leave out CONCURRENTLY"],
  ["select 'é';\n\nselec 1", 'syntax error at or near "selec" (line 3)'],
])("%s is refused", (sql, message) => expect(stepsOf(sql)).rejects.toThrow(message));

test.each([
  ["; /* a /* b */ c */ -- d\n COMMIT", "commit"],
  ["end work", "commit"],
  ["rollback transaction to savepoint a", "to-savepoint"],
  ["rollback /* to */", "abort"],
  ["prepare transaction 'a'", "abort"],
  ["prepare a as select 1", undefined],
  ["/* commit */ select 'commit'", undefined],
])("at run time, %s is %s", (text, kind) => expect(transactionControlOf(text)).toBe(kind));

test.each([
  ["alter table notes add is_new bool", 1],
  ["update notes set text = 'renew'", 1],
  ["update notes set mood = 'new'", 2],
  ["update notes set mood = $$new$$", 2],
  ["update notes set moods = '{calm,new}'", 2],
  ["do $$ begin update notes set mood = 'new'; end $$", 2],
])("after a value is added to an enum, %s makes %i steps", async (sql, count) => {
  const { steps } = await planMigration({
    name: "m",
    hash: "",
    sql: `alter type mood add value 'new'; ${sql}`,
  });
  expect(steps).toHaveLength(count);
});
