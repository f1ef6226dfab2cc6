import { describe, expect, onTestFinished, test } from "vitest";
import { databaseUsers, dataRig } from "../../../test-support/data-rig";
import { startProxy } from "../../../test-support/free-port";
import { tenantTableSql } from "../../../test-support/make-module";

const seeder = {
  extra:
    "seed: ({ services }) => services.get(database).execute(sql`insert into notes (text) select 'seeded' where not exists (select from notes)`)",
};

describe.each(databaseUsers)("under %s", (user) => {
  const rig = dataRig(user);
  const { release, run, direct, seenBy } = rig;
  async function deleteTenant(name: string) {
    expect(
      (await rig.admin.api(`/api/portico/tenants/${name}?confirmation=${name}`, { method: "DELETE" })).status,
    ).toBe(204);
    await rig.harness.settle();
  }
  const leftovers = async () => (await rig.databases()).leftovers;
  async function retry() {
    for (const { id } of await leftovers())
      await rig.admin.api(`/api/portico/migrations/leftovers/${id}/retry`, { body: {} });
    await rig.harness.settle();
  }

  test.each([
    [
      "trigger",
      `create function no() returns trigger language plpgsql as $$ begin raise 'append only'; end $$;
      create trigger guard before delete on notes for each row execute function no(); alter table notes enable always trigger guard`,
    ],
    ["rule", "create rule guard as on delete to notes do instead nothing"],
    ["policy", "create policy guard on notes as restrictive for delete using (false)"],
    ["privilege", "revoke delete on notes from current_user"],
  ])(
    "a deleted tenant is erased past a %s that forbids deletes, which then holds again",
    async (id, guard) => {
      await release(id, "1.0.0", { "0002_guard": guard });
      await rig.harness.createTenant(id);
      for (const tenant of [id, "Acme"])
        await run(tenant, id, `insert into notes (text) values ('${tenant}')`);
      await deleteTenant(id);
      await rig.call("Acme", id, "delete from notes");
      expect([await direct(`select text from mod_${id}.notes`), await leftovers()]).toEqual([
        [{ text: "Acme" }],
        [],
      ]);
    },
  );

  test("a ledger that may not be updated is erased, and keeps its privileges on columns", async () => {
    await release("ledger", "1.0.0", {
      "0002_lines": `${tenantTableSql("lines", "note uuid references notes")}
        revoke update, delete on notes, lines from current_user; grant update (text) on notes to current_user`,
    });
    await rig.harness.createTenant("Booked");
    await run("Booked", "ledger", "insert into notes default values");
    await deleteTenant("Booked");
    expect([await direct("select 1 from mod_ledger.notes"), await leftovers()]).toEqual([[], []]);
    const statusOf = async (text: string) => (await rig.call("Acme", "ledger", text)).status;
    expect([await statusOf("update notes set text = ''"), await statusOf("delete from lines")]).toEqual([
      200, 500,
    ]);
  });

  test("a cascade through a shared table takes no other tenant's rows along", async () => {
    const tables = `create table posts (id int primary key, note uuid references notes on delete cascade);
      ${tenantTableSql("likes", "post int references posts on delete cascade")}`;
    await release(
      "board",
      "1.0.0",
      { "0002_posts": tables },
      { source: 'database.sharedTable("posts", {});' },
    );
    await rig.harness.createTenant("Poster");
    await run("Poster", "board", "insert into notes default values");
    await run("Poster", "board", "insert into posts select 1, id from notes");
    await run("Acme", "board", "insert into likes values (1)");
    await deleteTenant("Poster");
    expect(await leftovers()).toMatchObject([{ error: expect.stringContaining('rows of "likes"') }]);
    expect(await run("Acme", "board", "delete from likes returning post")).toEqual([{ post: 1 }]);
    await retry();
    expect(await leftovers()).toEqual([]);
  });

  test("what cannot be erased shows as failed, holds up no other module, and goes on a retry", async () => {
    const pins = { "0002_pins": "create table pins (note uuid references notes)" };
    await release("aaa", "1.0.0", pins, { source: 'database.sharedTable("pins", {});' });
    await release("zzz", "1.0.0");
    await rig.harness.createTenant("Stuck");
    for (const id of ["aaa", "zzz"]) await run("Stuck", id, "insert into notes default values");
    await run("Stuck", "aaa", "insert into pins select id from notes");
    await deleteTenant("Stuck");
    expect(await leftovers()).toMatchObject([
      { module: "Aaa", tenantName: "Stuck", error: expect.stringContaining("pins") },
    ]);
    expect(await direct("select 1 from mod_zzz.notes")).toEqual([]);
    await direct("delete from mod_aaa.pins");
    await retry();
    expect([await leftovers(), await direct("select 1 from mod_aaa.notes")]).toEqual([[], []]);
  });

  test("a purge with one database down shows what is left, and each status is true once it is installed again", async () => {
    const url = await rig.newDatabase();
    const proxy = await startProxy(url);
    onTestFinished(proxy.close);
    await rig.move("Acme", proxy.url, { data: "start-empty" });
    await release("shop", "1.0.0", {}, seeder);
    await rig.fill("shop");
    proxy.set("cut");
    await expect(rig.purge("shop")).rejects.toThrow("except in one database");
    expect(await leftovers()).toMatchObject([
      { module: "Shop", tenantName: null, error: expect.stringContaining("127.0.0.1") },
    ]);
    expect(JSON.stringify(await leftovers())).not.toContain("connectionString");

    await release("shop", "1.0.0", {}, seeder);
    const statuses = (await rig.databases()).items.filter(({ moduleId }) => moduleId === "shop");
    expect(Object.fromEntries(statuses.map(({ tenant, status }) => [tenant, status]))).toEqual({
      Acme: "failed",
      Beta: "current",
      Host: "current",
    });
    expect(await seenBy("Beta", "shop")).toEqual(["seeded"]);
    proxy.set("open");
    await rig.admin.api("/api/portico/migrations", { body: { tenant: "Acme" } });
    await rig.harness.settle();
    expect([await seenBy("Acme", "shop"), await leftovers()]).toEqual([["seeded"], []]);

    // The same database comes back under another address, and serves. A late purge must spare that.
    proxy.set("cut");
    await expect(rig.purge("shop")).rejects.toThrow("except in one database");
    await rig.move("Acme", url, { data: "start-empty" });
    await release("shop", "1.0.0", {}, seeder);
    await run("Acme", "shop", "update notes set text = 'new'");
    proxy.set("open");
    await retry();
    expect([await seenBy("Acme", "shop"), await leftovers()]).toEqual([["new"], []]);
  });

  test("a purge also takes the copy that a move left behind", async () => {
    await release("trail", "1.0.0");
    const first = await rig.newDatabase();
    await rig.fill("trail");
    for (const url of [first, await rig.newDatabase()])
      expect((await rig.move("Beta", url)).error).toBeNull();
    await rig.purge("trail");
    expect(await direct("select 1 from pg_namespace where nspname = 'mod_trail'", first)).toEqual([]);
  });

  test("a schema that is on record as current and is gone is made and seeded again", async () => {
    await release("lost", "1.0.0", {}, seeder);
    const url = await rig.newDatabase();
    await rig.move("Beta", url, { data: "start-empty" });
    await rig.harness.halt();
    await direct("drop schema mod_lost cascade", url);
    await rig.harness.restart();
    expect(await seenBy("Beta", "lost")).toEqual(["seeded"]);
  });
});
