import { expect, onTestFinished, test } from "vitest";
import { freePort, startProxy } from "../../../test-support/free-port";
import { sqlModule } from "../../../test-support/make-module";
import { query, startHarness, startTrace } from "../../../test-support/start-harness";
import { openTestServer } from "../../testing/test-server";

const seeder = `async seed({ services, tenant }) {
  trace("seed " + (tenant?.name ?? "host"));
  if (globalThis.moduleTrace?.includes("refuse " + tenant?.name)) throw new Error("bad seed");
  await services.get(database).execute(sql\`insert into mod_notes.notes (text) select 'seeded' where not exists (select from mod_notes.notes)\`);
}`;
const colour = {
  "0002_colour": "alter table notes add column colour text; update notes set colour = 'red';",
};
const fleetOf = async (admin, filter = "") => (await admin.api(`/api/portico/migrations?${filter}`)).body;

test("a shared database is migrated once, each tenant is seeded, and a backfill reaches every tenant", async () => {
  const harness = await startHarness();
  for (const name of ["A", "B"]) await harness.createTenant(name);
  await harness.install(await sqlModule("notes", { extra: seeder }));
  await harness.settle();
  await harness.install(await sqlModule("notes", { version: "1.1.0", extra: seeder, migrations: colour }));
  await harness.settle();
  expect(
    await query(
      harness.databaseUrl,
      "select colour, count(distinct tenant_id)::int as sides, count(*)::int from mod_notes.notes group by 1",
    ),
  ).toEqual([{ colour: "red", sides: 3, count: 3 }]);
  expect(
    await query(harness.databaseUrl, "select name from mod_notes.__migrations where name ~ '^0' order by 1"),
  ).toEqual([{ name: "0001_notes" }, { name: "0002_colour" }]);

  const changed = await sqlModule("notes", { version: "1.2.0", migrations: { "0002_colour": "select 1" } });
  await expect(harness.install(changed)).rejects.toThrow(
    "Migration 0002_colour was changed after it was applied",
  );
  const early = await sqlModule("notes", {
    version: "1.2.1",
    migrations: { ...colour, "0001_z": "select 1" },
  });
  await expect(harness.install(early)).rejects.toThrow(
    "Migration 0001_z is new, but sorts before 0002_colour",
  );
  const broken = await sqlModule("notes", {
    version: "1.3.0",
    migrations: { ...colour, "0003_a": "alter table notes add size int", "0004_b": "nonsense" },
  });
  await expect(harness.install(broken)).rejects.toThrow("Migration 0004_b failed: syntax error");
  expect(
    await query(
      harness.databaseUrl,
      "select 1 from information_schema.columns where column_name = 'size' and table_name = 'notes'",
    ),
  ).toEqual([]);

  const trace = startTrace();
  await harness.restart();
  await harness.settle();
  expect(trace).toEqual(["seed host"]);
  await harness.restart({ config: { migrations: { seedOnStart: true } } });
  await harness.settle();
  expect(trace).toEqual(expect.arrayContaining(["seed A", "seed B"]));
});

test("a tenant whose seeder fails is tried three times, answers 503, holds up no other, and is mended on request", async () => {
  const harness = await startHarness();
  for (const name of ["Bad", "Good"]) await harness.createTenant(name);
  const [admin, bad, good] = [
    await harness.as(),
    await harness.as({ tenant: "Bad" }),
    await harness.as({ tenant: "Good" }),
  ];
  await harness.settle();
  const trace = startTrace();
  const module = await sqlModule("notes", { extra: seeder });
  trace.push("refuse Bad");
  await harness.install(module);
  await harness.settle();
  expect(trace.filter((line) => line === "seed Bad")).toHaveLength(3);
  expect((await fleetOf(admin, "status=failed")).items).toMatchObject([
    { tenant: "Bad", module: "Notes", error: "bad seed" },
  ]);
  const refused = await bad.api("/api/notes/sql?text=select 1");
  expect([refused.status, refused.headers.get("retry-after")]).toEqual([503, "5"]);
  expect([
    (await good.api("/api/notes/sql?text=select 1")).status,
    (await bad.api("/api/portico/users")).status,
  ]).toEqual([200, 200]);

  startTrace();
  await harness.restart();
  await harness.settle();
  expect((await fleetOf(admin)).counts.failed).toBe(1);
  await admin.api("/api/portico/migrations", { body: { tenant: "Bad" } });
  await harness.settle();
  expect((await fleetOf(admin)).counts).toEqual({ current: 3, behind: 0, running: 0, failed: 0 });
});

test("new code never meets an old schema: a request brings its tenant's migration forward", async () => {
  const harness = await startHarness({ config: { migrations: { concurrency: 1, requestWaitSeconds: 60 } } });
  await harness.install(await sqlModule("notes"));
  const names = ["a", "b", "c", "d", "e", "f"];
  for (const name of names) await harness.createTenant(name, { ownDatabase: true });
  const callers = await Promise.all(names.map((tenant) => harness.as({ tenant })));
  await harness.install(await sqlModule("notes", { version: "1.1.0", migrations: colour }));
  const answers = await Promise.all(
    callers.map((caller) => caller.api("/api/notes/sql?text=select colour from mod_notes.notes")),
  );
  expect(answers.map(({ status }) => status)).toEqual(names.map(() => 200));
});

test("nodes that start together on an empty database do not race", async () => {
  const server = await openTestServer();
  const env = { DATABASE_URL: server.newDatabase(), PORTICO_SECRET: "shared" };
  onTestFinished(() => server.stop());
  await Promise.all([1, 2, 3].map(() => startHarness({ env, config: { migrations: { tries: 1 } } })));
  expect(await query(env.DATABASE_URL, 'select 1 from "Sys_Users"')).toHaveLength(1);
});

test("a module's database that is down at the start stops only that module, until it is back", async () => {
  const harness = await startHarness();
  const proxy = await startProxy(harness.server.newDatabase());
  onTestFinished(proxy.close);
  await harness.restart({
    env: { ConnectionStrings__Notes: proxy.url },
    config: { migrations: { tries: 100, minWaitSeconds: 0.2, maxWaitSeconds: 0.2 } },
  });
  await harness.install(await sqlModule("notes", { connection: "Notes" }));
  const admin = await harness.as();
  proxy.set("cut");
  await harness.restart();
  const status = async () => (await admin.api("/api/notes/sql?text=select 1")).status;
  expect(await status()).toBe(503);
  proxy.set("open");
  await expect.poll(status).toBe(200);
});

test("a host database that keeps failing ends the start with the cause", async () => {
  const env = { DATABASE_URL: `postgres://app:secret@127.0.0.1:${await freePort()}/portal` };
  await expect(startHarness({ env })).rejects.toThrow(
    /^Cannot prepare the host database \(DATABASE_URL\): Nothing listens at/,
  );
});
