import { expect, onTestFinished, test } from "vitest";
import { startProxy } from "../../../test-support/free-port";
import { query } from "../../../test-support/start-harness";
import { expectedError } from "../../kernel/execution/expected-error";
import { openTestServer } from "../../testing/test-server";
import { ConnectionPool } from "./connection-pool";
import { parseConnectionString } from "./connection-strings/parse-connection-string";
import { ensureDatabase } from "./ensure-database";
import { UnitOfWork } from "./unit-of-work";

async function setUp(limits = {}) {
  const server = await openTestServer();
  const url = server.newDatabase();
  await ensureDatabase(parseConnectionString(url));
  await query(url, "create table notes (id int primary key); grant all on notes to public");
  const proxy = await startProxy(url);
  const pool = new ConnectionPool({
    maxConnections: 8,
    idleSeconds: 30,
    waitSeconds: 30,
    answerSeconds: 2,
    probeSeconds: 60,
    ...limits,
  });
  onTestFinished(() => pool.close().then(proxy.close).then(server.stop));
  const target = parseConnectionString(`${proxy.url}&connect_timeout=1`);
  function begin(isReadOnly = false) {
    const unit = new UnitOfWork({
      lease: (each) => pool.lease(each),
      tenantId: crypto.randomUUID(),
      isReadOnly,
      actor: () => "",
    });
    return { unit, run: (text: string) => unit.execute(target, { text, params: [] }) };
  }
  return { begin, proxy, pool, target, rows: () => query(url, "select id from notes") };
}

test.each(["a query", "the commit"])(
  "after a lost connection, %s fails rather than run on a new one",
  async (next) => {
    const { begin, proxy, rows } = await setUp();
    const { unit, run } = begin();
    await run("insert into notes values (1)");
    proxy.set("open");
    await rows();
    const error = await (next === "a query" ? run("insert into notes values (2)") : unit.commit()).catch(
      (thrown) => thrown,
    );
    expect(expectedError(error)?.kind).toBe("unavailable");
    await unit.rollback();
    expect(await rows()).toEqual([]);
  },
);

test("a swallowed error does not pass for a commit", async () => {
  const { unit, run } = (await setUp()).begin();
  await run("insert into notes values (1), (1)").catch(() => {});
  await expect(unit.commit()).rejects.toThrow("Nothing was saved");
});

test("a database that hangs gives its connections back, and is used again once it answers", async () => {
  const { begin, proxy, pool, rows } = await setUp();
  const attempt = async () => {
    const { unit, run } = begin();
    return run("insert into notes values (1)").then(
      () => unit.commit(),
      (error) => unit.rollback().then(() => error.code),
    );
  };
  const hung = begin();
  await hung.run("select 1");
  proxy.set("stalled");
  await expect(hung.run("select 1")).rejects.toMatchObject({ code: "DatabaseTimeout" });
  await hung.unit.rollback();
  expect(await Promise.all(Array.from({ length: 20 }, attempt))).toEqual(
    Array(20).fill("DatabaseUnreachable"),
  );
  expect(pool.usage).toEqual({ open: 0, idle: 0, waiting: 0 });
  proxy.set("open");
  await attempt();
  expect(await rows()).toEqual([{ id: 1 }]);
});

test("a server that stops answering fails all who wait for it, and a slow query fails nobody", async () => {
  const { begin, proxy, pool } = await setUp({ answerSeconds: 3600, waitSeconds: 3600, probeSeconds: 0.5 });
  const read = (text = "select 1 as n") =>
    begin(true)
      .run(text)
      .catch((error) => error.code);
  expect(await read("select 1 as n from pg_sleep(2)")).toEqual([{ n: 1 }]);
  proxy.set("stalled");
  expect(await Promise.all(Array.from({ length: 20 }, () => read()))).toEqual(
    Array(20).fill("DatabaseUnreachable"),
  );
  expect([await read(), pool.usage]).toEqual(["DatabaseUnreachable", { open: 0, idle: 0, waiting: 0 }]);
  proxy.set("open");
  await expect.poll(read).toEqual([{ n: 1 }]);
});

test("a statement that was to go with the commit fails all of the work", async () => {
  const { begin, target, rows } = await setUp();
  const { unit, run } = begin();
  await run("insert into notes values (1)");
  await unit.executeWithCommit(target, { text: "insert into notes values ($1)", params: [1] });
  await expect(unit.commit()).rejects.toMatchObject({ code: "23505" });
  expect(await rows()).toEqual([]);
});

test("reads that start together share a connection and fail one by one", async () => {
  const { begin, pool } = await setUp();
  const { run } = begin(true);
  const texts = ["select 1 as n", "select 1 / 0", "insert into notes values (1)", "selec", "select 2 as n"];
  const results = await Promise.all(texts.map((text) => run(text).catch((error) => error.code)));
  expect(results).toEqual([[{ n: 1 }], "22012", "25006", "42601", [{ n: 2 }]]);
  expect(pool.usage.open).toBe(1);
});
