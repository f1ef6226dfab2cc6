import { setTimeout as sleep } from "node:timers/promises";
import { getter, makeModule, sqlModule } from "../test-support/make-module";
import { compare, median, timed } from "./load";
import { fillProducts, type Report, type Rig, round } from "./rig";

type Started = Awaited<ReturnType<Rig["startPortal"]>>;

async function settled({ api }: Started): Promise<void> {
  for (let tries = 0; tries < 6000; tries++) {
    const { behind, running, failed } = (await api("/api/portico/migrations?limit=1")).body.counts;
    if (failed > 0) throw new Error("A migration failed.");
    if (behind + running === 0) return;
    await sleep(100);
  }
  throw new Error("The fleet did not settle.");
}

/** Waits out the writes of making databases, and the visit that a start pays to each outbox. */
async function quiet({ sql }: Started): Promise<void> {
  await sql("checkpoint");
  const sessions = async () =>
    Number((await sql("select sum(sessions) as count from pg_stat_database"))[0]?.count);
  for (let tries = 0, before = 0, now = await sessions(); tries < 30 && now > before + 1; tries++) {
    await sleep(2000);
    [before, now] = [now, await sessions()];
  }
}

type Add = (started: Started, index: number) => Promise<unknown>;

/** Times an update whose migration reaches every tenant, and watches the server's connections meanwhile. */
async function migrateFleet(started: Started): Promise<string> {
  const migrations = { "0002_size": "alter table notes add column size int" };
  const update = await sqlModule("notes", { version: "1.1.0", migrations });
  const count = "select count(*) - 1 as count from pg_stat_activity where backend_type = 'client backend'";
  let [peak, isMigrating] = [0, true];
  const watching = (async () => {
    for (; isMigrating; await sleep(250)) peak = Math.max(peak, Number((await started.sql(count))[0]?.count));
  })();
  const time = await timed(() => started.install(update).then(() => settled(started)));
  isMigrating = false;
  await watching;
  return `update and fleet migration ${round(time)} ms; ${peak} connections at most`;
}

/** Measures a portal of each size. Their latencies are taken in turns, so that drift hits all alike. */
async function grow(rig: Rig, report: Report, what: string, sizes: number[], add: Add): Promise<void> {
  const grown: { size: number; started: Started; figures: string }[] = [];
  for (const size of sizes) {
    const started = await rig.startPortal();
    const { portal, install, sql } = started;
    await portal.cli("module", "install", "catalog");
    await sql(fillProducts);
    await install(await sqlModule("notes"));
    for (let index = 0; index < size; index++) await add(started, index);
    await portal.cli("tenant", "migrate");
    await sql("vacuum analyze");
    await portal.stop();
    const start = await timed(() => portal.start());
    await quiet(started);
    grown.push({ size, started, figures: `start ${round(start)} ms; ${await migrateFleet(started)}` });
    await portal.stop();
  }
  for (const { started } of grown) await started.portal.start();
  const lists = grown.map(({ size, started: { portal, headers } }) => [
    size,
    { url: `${portal.url}/api/catalog/products`, headers },
  ]);
  const latencies = await compare(Object.fromEntries(lists), 1);
  for (const { size, figures } of grown)
    report(`${round(size)} ${what}`, `${figures}; list ${latencies[size]?.medianMs.toFixed(2)} ms`);
  await rig.stopPortals();
}

export async function scale(rig: Rig, report: Report): Promise<void> {
  const component = `menus: [{ id: "home", title: "Home", path: "/" }], apis: [${getter("/ping", "async () => 1")}]`;
  await grow(rig, report, "modules", [20, 200], async ({ install }, index) =>
    install(await makeModule({ id: `module-${index}`, component })),
  );
  await grow(rig, report, "tenants", [100, 1000], ({ api }, index) =>
    api("/api/portico/tenants", { name: `t${index}` }),
  );
  // A node keeps a connection to each of 20 databases, and cannot to 60, so that size shows the step.
  await grow(rig, report, "dedicated databases", [20, 60, 200], async ({ api }, index) => {
    await api("/api/portico/tenants", { name: `t${index}` });
    await api(
      `/api/portico/tenants/t${index}/connections`,
      { strings: { Default: rig.newDatabase() }, data: "start-empty" },
      "PATCH",
    );
  });
}

export async function audit(rig: Rig, report: Report): Promise<void> {
  const { api, sql } = await rig.startPortal();
  const { id } = (await api("/api/portico/tenants", { name: "Small" })).body;
  await sql(`insert into "Sys_Audit" (at, "tenantId", kind, "moduleId", action, subject, "userName", "requestId", error)
    select now() - n * interval '20 s', case when n % 500 = 0 then '${id}' else md5((n % 40)::text) end::uuid, case when n % 2 = 0 then 'api' else 'change' end,
      'catalog', 'updateProduct', 'products/' || n % 50000, 'user' || n % 300 || '@example.com', gen_random_uuid(), case when n % 200 = 1 then 'Refused' end
    from generate_series(1, 1000000) n`);
  await sql("vacuum analyze");
  const day = new Date(Date.now() - 100 * 86_400_000).toISOString().slice(0, 10);
  const times: number[] = [];
  for (const filter of [
    "",
    "offset=9975",
    "tenant=Small",
    "outcome=failed",
    "kind=sign-in",
    "kind=change",
    "search=user7",
    "search=absent",
    "search=updateProduct",
    `from=${day}&to=${day}`,
  ]) {
    const runs: number[] = [];
    for (let run = 0; run < 7; run++) runs.push(await timed(() => api(`/api/portico/audit?${filter}`)));
    times.push(median(runs));
  }
  report(
    "The audit list at a million rows, over ten filters",
    `${round(median(times))} ms; the slowest ${round(Math.max(...times))} ms`,
  );
}
