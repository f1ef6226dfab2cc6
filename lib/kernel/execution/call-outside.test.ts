import { beforeAll, beforeEach, expect, test } from "vitest";
import { z } from "zod";
import { makeModule, tenantTableSql } from "../../../test-support/make-module";
import { query, sharedHarness } from "../../../test-support/start-harness";
import { defineDatabase, jobQueue } from "../../sdk";

const shared = sharedHarness({ config: { events: { retrySeconds: 0.05 } } });
const database = defineDatabase({ moduleId: "payer" });
const outside = (call: () => unknown) => Reflect.set(globalThis, "outside", async () => call());
const notes = async () =>
  (await query(shared.harness.databaseUrl, "select text from mod_payer.notes order by id")).map(
    ({ text }) => text,
  );
const pay = (key: string, path = "pay") =>
  shared.admin.api(`/api/payer/${path}`, { body: {}, headers: { "idempotency-key": key } });

const payer = (version: string) =>
  makeModule({
    id: "payer",
    version,
    source: `const database = sdk.defineDatabase({ moduleId: "payer" });
      const note = ({ services }, text) => services.get(database).execute(sql\`insert into mod_payer.notes (text) values (\${text})\`);
      const pay = async (_, context) => { await note(context, "intent"); const paid = await context.callOutside(globalThis.outside); await note(context, "result"); return paid; };
      const hold = async (_, context) => { await note(context, "held"); return globalThis.outside(); };
      const post = (path, run) => sdk.defineEndpoint({ method: "POST", path, permission: "signed-in", input: z.object({}), output: z.any(), run });`,
    component: `database, jobs: [sdk.defineJob({ id: "payer.pay", input: z.object({}), run: pay })],
      apis: [sdk.defineApi({ version: "1.0", endpoints: { pay: post("/pay", pay), hold: post("/hold", hold) } })]`,
    files: { "migrations/0001_notes.sql": tenantTableSql("notes", "id serial primary key, text text") },
  });

beforeAll(async () => void (await shared.harness.install(await payer("1.0.0"))));
beforeEach(() => query(shared.harness.databaseUrl, "delete from mod_payer.notes"));

test("the intent is committed and no connection is held during the call, and its key is refused, and then replayed", async () => {
  outside(async () => {
    const { open, idle } = shared.harness.portal.pool.usage;
    return { held: open - idle, committed: await notes(), duplicate: (await pay("one")).body.code };
  });
  await shared.harness.settle();
  const expected = { held: 0, committed: ["intent"], duplicate: "WorkUnderWay" };
  expect([(await pay("one")).body, (await pay("one")).body, await notes()]).toEqual([
    expected,
    expected,
    ["intent", "result"],
  ]);
});

test("a request or a job whose call fails is tried again from its start, and ends once", async () => {
  let calls = 0;
  outside(() => (++calls % 2 === 1 ? Promise.reject(new Error("down")) : "paid"));
  expect([(await pay("two")).status, (await pay("two")).body]).toEqual([500, "paid"]);
  await shared.admin.run(({ services }) =>
    services.get(jobQueue).enqueue({ id: "payer.pay", input: z.object({}) }, {}),
  );
  await shared.harness.settle();
  expect(await notes()).toEqual(["intent", "intent", "result", "intent", "intent", "result"]);
});

test("it does not commit half of a db.transaction(), and calls and queries may run side by side", async () => {
  const insert = "insert into mod_payer.notes (text) values ('x')";
  const inside = shared.admin.run((context) =>
    context.services
      .get(database)
      .transaction(async (db) => (await db.execute(insert)) && context.callOutside(async () => 1)),
  );
  await expect(inside).rejects.toThrow("cannot commit inside");
  await shared.admin.run((context) => {
    const db = context.services.get(database);
    return Promise.all(
      Array.from({ length: 10 }, async (_, index) => {
        for (let round = 0; round < 3; round++)
          await ((index + round) % 2 ? db.execute(insert) : context.callOutside(async () => 1));
      }),
    );
  });
  expect(await notes()).toHaveLength(15);
});

test("under module dev, and only there, waiting inside a transaction is warned of", async () => {
  const warnings = () => shared.harness.logged.filter((line) => line.includes("context.callOutside()."));
  outside(() => new Promise((resolve) => setTimeout(resolve, 300)));
  await pay("three", "hold");
  expect(warnings()).toEqual([]);
  await shared.harness.install(await payer("1.0.1+dev.1"));
  await pay("four", "hold");
  expect(warnings()).not.toEqual([]);
});
