import { parseConnectionString } from "../lib/foundation/data/connection-strings/parse-connection-string";
import { withClient } from "../lib/foundation/data/open-client";
import { startProxy } from "../test-support/free-port";
import { sqlModule } from "../test-support/make-module";
import { expect, query, test } from "./support/fixtures";
import * as ui from "./support/ui";

const whileLocked = (url: string, lock: string, work: () => Promise<void>) =>
  withClient(parseConnectionString(url), (sql) =>
    sql.begin(async (holder) => {
      await holder.unsafe(lock);
      await work();
    }),
  );

async function sqlAs(portal, tenant: string) {
  const api = await portal.client(tenant);
  return async (text: string) => (await api("/api/notes/sql", { text })).body;
}

test("a move shows its rows and is cancelled from the screen", async ({ page, portal, postgres }) => {
  await portal.install(await sqlModule("notes"));
  const target = postgres.newDatabase();
  for (const name of ["Acme", "Beta"]) await portal.cli("tenant", "create", name);
  await portal.cli("tenant", "connection", "set", "Beta", target);
  const acme = await sqlAs(portal, "Acme");
  await acme("insert into notes (text) select n from generate_series(1, 12000) n");
  const set = (...flags: string[]) =>
    portal.tryCli(["tenant", "connection", "set", "Acme", target, "--move-data", ...flags]);
  expect(await set("--database", "Deom")).toMatchObject({
    code: 1,
    stderr: expect.stringContaining("Choose one of: Default, Catalog"),
  });

  await ui.signIn(page, portal.url);
  await whileLocked(target, "lock table mod_notes.notes in share mode", async () => {
    const command = set();
    await expect
      .poll(() => query(portal.env.DATABASE_URL, 'select 1 from "Sys_TenantMoves"'))
      .toHaveLength(1);
    await ui.open(page, `${portal.url}/admin/tenants/acme/connections`);
    await expect(page.getByText("12,000 of 12,000 rows")).toBeVisible();
    await ui.checkScreen(page, "connections-moving");
    await ui.button(page, "Cancel the move").click();
    await expect(page.getByText("The last move was cancelled")).toBeVisible();
    expect(await command).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("The move was cancelled."),
    });
    expect(await acme("delete from notes where text = '1' returning text")).toHaveLength(1);
  });
  expect(await set()).toMatchObject({ code: 0, stderr: expect.stringContaining("11,999 of 11,999 rows") });
});

test("Databases tells of restored isolation and of data that is left", async ({ page, portal, postgres }) => {
  await portal.install(await sqlModule("notes"));
  await portal.cli("module", "install", "catalog");
  const urls = [postgres.newDatabase(), postgres.newDatabase()];
  const proxies = await Promise.all(urls.map(startProxy));
  try {
    for (const [index, name] of ["Acme", "Beta"].entries()) {
      await portal.cli("tenant", "create", name);
      await portal.cli("tenant", "connection", "set", name, proxies[index].url);
    }
    await query(portal.env.DATABASE_URL, "alter table mod_catalog.products no force row level security");
    await portal.restart();
    for (const proxy of proxies) proxy.set("cut");
    await portal.cli("module", "uninstall", "notes");
    await expect(portal.cli("module", "purge", "notes", "--confirm", "notes")).rejects.toThrow(
      "except in 2 databases",
    );

    await ui.signIn(page, portal.url);
    await ui.open(page, `${portal.url}/admin/databases`);
    await expect(page.getByText("Tenant isolation was off in Catalog, and has been restored")).toBeVisible();
    const left = (url: string) =>
      page.getByRole("region", { name: "Not deleted yet" }).getByRole("row", { name: new URL(url).pathname });
    await expect(left(urls[0])).toContainText("Failed");
    await ui.checkScreen(page, "databases-notices");
    await ui.button(page, "Dismiss").click();
    await expect(page.getByText("Tenant isolation was off")).toBeHidden();
    proxies[0].set("open");
    await ui.chooseFromMenu(page, new RegExp(`All data of Notes in .*${new URL(urls[0]).pathname}`), "Retry");
    await expect(left(urls[0])).toBeHidden();
    expect(await query(urls[0], "select 1 from pg_namespace where nspname = 'mod_notes'")).toEqual([]);
    await ui.chooseFromMenu(page, /All data of Notes/, "Give up");
    await ui.submitDialog(page, "Give up");
    await expect(page.getByRole("heading", { name: "Not deleted yet" })).toBeHidden();
    await ui.open(page, `${portal.url}/admin/audit?q=restoreTenantIsolation`);
    await expect(page.getByRole("link", { name: "Restore tenant isolation" })).toBeVisible();
  } finally {
    for (const proxy of proxies) proxy.close();
  }
});

test("a node that is killed in a backfill, and again in a concurrent index, finishes both once", async ({
  portal,
}) => {
  const url = portal.env.DATABASE_URL;
  await portal.install(await sqlModule("notes"));
  await portal.cli("tenant", "create", "Acme");
  const acme = await sqlAs(portal, "Acme");
  await acme("insert into notes (text) values ('a')");
  await (await portal.client())("/api/notes/sql", { text: "insert into notes (text) values ('host')" });
  const file = `update notes set text = text || '!'; set lock_timeout = 0; select pg_advisory_xact_lock(77);
    create index concurrently on notes (text); update notes set text = text || '?'`;
  const update = await sqlModule("notes", { version: "1.1.0", migrations: { "0002_untidy": file } });
  const runs = (like: string) =>
    expect
      .poll(() =>
        query(
          url,
          `select 1 from pg_stat_activity where datname = current_database() and state = 'active' and query like '${like}'`,
        ),
      )
      .toHaveLength(1);

  await whileLocked(url, "lock table mod_notes.notes in row exclusive mode", async () => {
    await whileLocked(url, "select pg_advisory_xact_lock(77)", async () => {
      void portal.install(update).catch(() => {});
      await runs("select pg_advisory_xact_lock(77)");
      await portal.restart("SIGKILL");
      expect(await acme("select text from notes")).toEqual([{ text: "a" }]);
    });
    await runs("create index concurrently%");
    await portal.restart("SIGKILL");
    expect(await acme("select text from notes")).toEqual([{ text: "a!" }]);
  });
  await expect.poll(() => acme("select text from notes")).toEqual([{ text: "a!?" }]);
  expect(
    await query(
      url,
      "select indisvalid from pg_index where indrelid = 'mod_notes.notes'::regclass and not indisprimary",
    ),
  ).toEqual([{ indisvalid: true }]);
});
