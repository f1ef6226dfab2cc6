import { once } from "node:events";
import { setTimeout as sleep } from "node:timers/promises";
import { type LoadTarget, loadUntil } from "../../bench/load";
import { startProxy } from "../../test-support/free-port";
import { query } from "../../test-support/query";
import { startHttp } from "../../test-support/start-http";
import { chain } from "../../test-support/workflow-chain";
import { noisyModule } from "./noisy-module";
import { adminPassword, type PortalProcess } from "./portal-process";
import { sessionCookie } from "./session-cookie";

type Client = ReturnType<PortalProcess["clientFor"]>;

/** Begins, and returns what ends it. That gives a tally of what became of the selfish tenant's work. */
type Situation = () => Promise<() => Promise<Record<string, number>>>;

/** The portal needs this, for the slow service. */
export const neighboursConfig = { outbound: { allow: ["127.0.0.1"] } };

const products = "/api/catalog/products";

export async function until(what: string, isDone: () => unknown, seconds = 120) {
  for (const deadline = Date.now() + seconds * 1000; !(await isDone()); await sleep(20))
    if (Date.now() > deadline) throw new Error(`Gave up waiting for ${what}.`);
}

function tally(outcomes: string[]) {
  return Object.fromEntries(
    [...new Set(outcomes)].map((each) => [each, outcomes.filter((other) => other === each).length]),
  );
}

/** Has each client call again and again until it is stopped. */
function keepCalling(clients: Client[], path: string) {
  const outcomes: string[] = [];
  let isOver = false;
  const loops = clients.map(async (client) => {
    while (!isOver) {
      const { status, headers } = await client(path);
      outcomes.push(headers.has("retry-after") ? `${status} with Retry-After` : String(status));
      if (status !== 200) await sleep(100);
    }
  });
  const stop = async () => {
    isOver = true;
    await Promise.all(loops);
    return tally(outcomes);
  };
  return { outcomes, stop };
}

const flood =
  (target: LoadTarget, connections: number): Situation =>
  async () => {
    const over = new AbortController();
    const load = loadUntil(target, connections, once(over.signal, "abort"));
    await sleep(500);
    return async () => {
      over.abort();
      const { answered, failed } = await load;
      return { answered, failed };
    };
  };

/** A quiet tenant, and the ways in which others on the same node and database can be selfish. */
export async function startNeighbours(portal: PortalProcess, newDatabase: () => string, jobCount: number) {
  const sql = (text: string) => query(portal.env.DATABASE_URL, text);
  const host = await portal.client();
  for (const id of ["catalog", "workflows"]) await portal.cli("module", "install", id);
  await portal.install(await noisyModule());
  const proxy = await startProxy(newDatabase());
  const [quiet, hog, ...remote] = await Promise.all(
    ["quiet", "hog", "far1", "far2"].map(async (name) => {
      await host("/api/portico/tenants", { name, adminPassword });
      const Default = proxy.url.replace(/(?=\?|$)/, `_${name}`);
      if (name.startsWith("far"))
        await host(
          `/api/portico/tenants/${name}/connections`,
          { strings: { Default }, data: "start-empty" },
          "PATCH",
        );
      const client = await portal.client(name);
      await until(`the database of ${name}`, async () => (await client(products)).status === 200);
      for (let index = 0; index < 25; index++) await client(products, { name: `Product ${index}` });
      return client;
    }),
  );

  const listOf = ({ token }: Client) => ({
    url: portal.url + products,
    headers: { authorization: `Bearer ${token}` },
  });

  async function startRuns(name: string, step: [string, object], count: number) {
    const { id } = (await hog("/api/workflows/workflows", { name, definition: chain([step]) })).body;
    await hog(`/api/workflows/workflows/${id}/publish`, {});
    for (let index = 0; index < count; index++) await hog(`/api/workflows/workflows/${id}/runs`, {});
    return async () => {
      const runs = async () => (await hog(`/api/workflows/runs?limit=200&search=${name}`)).body.items;
      await until("the runs", async () =>
        (await runs()).every(({ status }) => status === "succeeded" || status === "failed"),
      );
      return tally((await runs()).map(({ status }) => status));
    };
  }

  const queries =
    (text: string): Situation =>
    async () => {
      const running = `from pg_stat_activity where state = 'active' and query like '%as slow_query%' and pid <> pg_backend_pid()`;
      const calls = keepCalling(Array(30).fill(hog), `/api/noisy/sql?text=${encodeURIComponent(text)}`);
      await until("the queries", async () => (await sql(`select 1 ${running}`)).length > 0);
      return calls.stop;
    };

  const situations: Record<string, Situation> = {
    "floods the API over 200 connections": flood(listOf(hog), 200),
    "floods a page over 100 connections": flood(
      { url: `${portal.url}/m/catalog`, headers: { cookie: await sessionCookie(portal.url, "hog") } },
      100,
    ),
    "runs slow queries that wait": queries("select pg_sleep(1) as slow_query"),
    "runs slow queries that compute": queries(
      "select count(*) as slow_query from generate_series(1, 1500) a, generate_series(1, 2000) b",
    ),
    async [`queues ${jobCount.toLocaleString("en")} jobs`]() {
      await hog("/api/noisy/queue", { from: 0, count: jobCount });
      return async () => {
        const left = async () =>
          (await sql(`select count(*)::int from "Sys_Deliveries" where name = 'noisy.write'`))[0].count;
        const waiting = await left();
        await until("the jobs", async () => (await sleep(500).then(left)) === 0, 900);
        const [counts] = await sql(
          "select count(*)::int as ran, count(distinct text)::int as distinct from mod_noisy.notes",
        );
        return { waiting, ...counts };
      };
    },
    "runs busy scripts": () => {
      const busy = "{{ (() => { const end = Date.now() + 200; while (Date.now() < end); })() }}";
      return startRuns("Busy", ["publish", { name: busy.repeat(20) }], 10);
    },
    async "calls a slow service"() {
      const answers: (() => void)[] = [];
      let isSlow = true;
      const service = await startHttp(
        (_, response) => void (isSlow ? answers.push(() => response.end()) : response.end()),
      );
      const ended = await startRuns("Calls", ["http", { url: service.url }], 30);
      await until("the calls", () => answers.length >= 5);
      return () => {
        isSlow = false;
        for (const answer of answers) answer();
        return ended().finally(service.close);
      };
    },
    async "has a database server that hangs"() {
      proxy.set("stalled");
      const calls = keepCalling(
        remote.flatMap((client) => Array(10).fill(client)),
        products,
      );
      return async () => {
        await until("refusals", () => calls.outcomes.length >= 40);
        const outcomes = await calls.stop();
        proxy.set("open");
        for (const client of remote)
          await until("the server", async () => (await client(products)).status === 200);
        return outcomes;
      };
    },
  };

  /** In milliseconds, from the request that queued it. */
  async function timeJobStart(): Promise<number> {
    const at = (await quiet("/api/noisy/mark", {})).body;
    const delay = async () => (await quiet(`/api/noisy/started?at=${at}`)).body;
    await until("the quiet tenant's job", async () => typeof (await delay()) === "number");
    return delay();
  }

  return {
    host,
    situations,
    quietList: listOf(quiet),
    listProducts: () => quiet(products),
    timeJobStart,
    close: proxy.close,
  };
}
