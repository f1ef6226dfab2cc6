import { expect, onTestFinished, test } from "vitest";
import { query } from "../../../test-support/start-harness";
import { openTestServer } from "../../testing/test-server";
import { parseConnectionString } from "../data/connection-strings/parse-connection-string";
import { ensureDatabase } from "../data/ensure-database";
import { openPgPool } from "./open-pg-pool";

test("the pool reuses a connection, and drops one that was lost while it was lent", async () => {
  const server = await openTestServer();
  const url = server.newDatabase();
  await ensureDatabase(parseConnectionString(url));
  const pool = openPgPool(parseConnectionString(url), console);
  onTestFinished(() => pool.end().then(() => server.stop()));
  async function withConnection(work = async (_client, _pid) => {}) {
    const client = await pool.connect();
    const [{ pid }] = (await client.query("select pg_backend_pid() as pid")).rows;
    await work(client, pid);
    client.release();
    return pid;
  }
  const first = await withConnection();
  const lost = await withConnection(async (client, pid) => {
    const closed = new Promise((resolve) => client.once("error", resolve));
    await query(url, `select pg_terminate_backend(${pid})`);
    await closed;
  });
  expect([lost, pool.totalCount]).toEqual([first, 0]);
  expect(await withConnection()).not.toBe(first);
});
