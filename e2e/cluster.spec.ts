import { getter, makeModule } from "../test-support/make-module";
import { expect, query, test } from "./support/fixtures";
import { notesModule } from "./support/notes-module";
import * as ui from "./support/ui";

test("nodes share sessions and follow each other, also after a pause or a lost listener", async ({
  page,
  createPortal,
  postgres,
}) => {
  const env = { DATABASE_URL: postgres.newDatabase(), PORTICO_SECRET: "shared" };
  const first = await (await createPortal({ env })).start();
  await first.install(await notesModule("1.0.0"));
  const second = await (await createPortal({ env })).start();
  const [one, two] = [await first.client(), await second.client()];
  const versions = () =>
    Promise.all([one, two].map(async (api) => (await api("/api/notes/count")).body.version));
  await ui.signIn(page, first.url);
  await ui.open(page, `${second.url}/m/notes`);

  second.child.kill("SIGSTOP");
  await first.install(await notesModule("1.1.0"));
  second.child.kill("SIGCONT");
  await expect.poll(versions).toEqual(["1.1.0", "1.1.0"]);
  // This tab is still on the first version.
  await ui.button(page, "Call").click();
  await expect(page.getByRole("heading", { name: "Notes 1.1.0" })).toBeVisible();
  await expect(page.getByRole("link", { name: "from the island" })).toBeVisible();

  // With notifications gone for good, only the poll is left.
  await query(
    env.DATABASE_URL,
    `update "Sys_Modules" set version = '1.0.0', revision = revision + 1 where id = 'notes'`,
  );
  await expect.poll(versions).toEqual(["1.0.0", "1.0.0"]);
  expect(
    (
      await query(
        env.DATABASE_URL,
        "select pg_terminate_backend(pid) from pg_stat_activity where datname = current_database() and query ilike 'listen%'",
      )
    ).length,
  ).toBeGreaterThan(1);

  const files = await Promise.all(
    ["1.2.0", "1.3.0"].map(async (version) => first.save(`${version}.tgz`, await notesModule(version))),
  );
  await Promise.all(
    [first, second].map((node, index) =>
      node.cli("module", "install", files[index], "--allow-unsigned", "--allow-downgrade"),
    ),
  );
  const [later, earlier] = (await one("/api/portico/operations?limit=2")).body;
  expect([earlier.fromVersion, later.fromVersion]).toEqual(["1.0.0", earlier.toVersion]);
  await expect.poll(versions).toEqual([later.toVersion, later.toVersion]);
  await expect(async () => {
    await ui.open(page, first.url);
    await expect(
      page.getByRole("region", { name: "Nodes" }).getByText(`Notes ${later.toVersion}`),
    ).toHaveCount(2, { timeout: 500 });
  }).toPass({ timeout: 20_000 });
});

test("logs are JSON with ids, metrics need the token, pages have a CSP, and SIGTERM lets requests finish", async ({
  createPortal,
}) => {
  const portal = await (await createPortal({ env: { PORTICO_METRICS_TOKEN: "scraper" } })).start();
  const slow = getter(
    "/slow",
    'async (_, { log }) => { log.info("began"); await new Promise((done) => process.once("SIGTERM", () => setTimeout(done, 500))); return "finished"; }',
  );
  await portal.install(
    await makeModule({
      id: "demo",
      component: `apis: [${slow}, ${getter("/crash", 'async () => { throw new Error("boom"); }')}]`,
    }),
  );
  const tenant = await portal.cli("tenant", "create", "Acme");
  const api = await portal.client("Acme");
  const { requestId } = (await api("/api/demo/crash")).body;
  const logged = () =>
    portal.output
      .split("\n")
      .filter((line) => line.startsWith("{"))
      .map((line) => JSON.parse(line));
  await expect
    .poll(logged)
    .toContainEqual(
      expect.objectContaining({ level: "error", request: requestId, tenant: tenant.id, module: "demo" }),
    );

  const scrape = (token: string) =>
    fetch(`${portal.url}/metrics`, { headers: { authorization: `Bearer ${token}` } });
  expect((await scrape(api.token)).status).toBe(401);
  expect(await (await scrape("scraper")).text()).toMatch(
    /portico_request_seconds_count\{kind="api",module="demo",status="500"\} 1.*portico_module_running\{module="demo",version="1.0.0"\} 1/s,
  );
  const { headers } = await fetch(`${portal.url}/login`);
  expect([headers.get("content-security-policy"), headers.get("x-content-type-options")]).toEqual([
    expect.stringMatching(/script-src 'self' 'nonce-[^ ]+';.*frame-ancestors 'none'/),
    "nosniff",
  ]);

  const pending = api("/api/demo/slow");
  await expect.poll(() => portal.output).toContain("began");
  expect([await portal.stop(), (await pending).body]).toEqual([0, "finished"]);
});
