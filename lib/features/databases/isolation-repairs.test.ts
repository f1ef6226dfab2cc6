import { describe, expect, test } from "vitest";
import { databaseUsers, dataRig } from "../../../test-support/data-rig";

describe.each(databaseUsers)("under %s", (user) => {
  const rig = dataRig(user);
  const { release, fill, seenBy, direct, run } = rig;
  const dismissAll = async () => {
    for (const { id } of (await rig.databases()).repairs)
      await rig.admin.api(`/api/portico/migrations/repairs/${id}`, { method: "DELETE" });
  };
  const audited = async (moduleId: string) =>
    (await rig.admin.api(`/api/portico/audit?search=restoreTenantIsolation ${moduleId}`)).body.total;

  test.each([
    ["unforced", "alter table % no force row level security"],
    ["disabled", "alter table % disable row level security"],
    ["bare", "drop policy tenant_isolation on %; alter table % disable row level security"],
    ["loose", "create policy everyone on % using (true)"],
  ])("a table that is %s is isolated before it serves, and the host is told once", async (id, damage) => {
    await release(id, "1.0.0");
    await fill(id);
    await rig.harness.halt();
    await direct(`drop policy portico_all_tenants on %; ${damage}`.replaceAll("%", `mod_${id}.notes`));
    await rig.harness.restart();
    expect([await seenBy("Acme", id), await seenBy("Beta", id)]).toEqual([["Acme"], ["Beta"]]);
    await rig.harness.settle();
    expect((await rig.databases()).repairs).toMatchObject([{ moduleId: id, tables: ["notes"] }]);
    await dismissAll();
    await release(id, "1.1.0", { "0002_fill": "update notes set text = text || '!'" });
    expect([await seenBy("Beta", id), (await rig.databases()).repairs, await audited(id)]).toEqual([
      ["Beta!"],
      [],
      1,
    ]);
  });

  test("a database that no request reaches is checked too, and a table that names no tenant is closed", async () => {
    const own = await rig.newDatabase();
    await release("far", "1.0.0");
    await rig.harness.createTenant("Far");
    await rig.move("Far", own, { data: "start-empty" });
    await direct(
      `create table mod_far.stray as select 'left by a failed update' as text; alter table mod_far.notes no force row level security;
       do $$ begin execute format('alter table mod_far.stray owner to %I', (select tableowner from pg_tables where schemaname = 'mod_far' limit 1)); end $$`,
      own,
    );
    await rig.harness.restart();
    await expect
      .poll(async () => (await rig.databases()).repairs)
      .toMatchObject([{ module: "Far", tables: ["notes", "stray"] }]);
    expect([await seenBy("Far", "far", "stray"), await direct("select 1 from mod_far.stray", own)]).toEqual([
      [],
      [expect.anything()],
    ]);
    await dismissAll();
  });

  test("a newer version's shared table stays shared after a rollback", async () => {
    await release("colours", "1.0.0");
    const source = 'database.sharedTable("colours", {});';
    await release(
      "colours",
      "1.1.0",
      { "0002_c": "create table colours as select 'red' as text" },
      { source },
    );
    await rig.harness.operate({ kind: "rollback", moduleId: "colours" });
    await rig.harness.settle();
    expect([await seenBy("Acme", "colours", "colours"), (await rig.databases()).repairs]).toEqual([
      ["red"],
      [],
    ]);
  });

  test("what was ever masked or excluded stays so: in a backfill, after a rollback and after a move", async () => {
    const spec = (columns: string, options: string) => ({
      source: `const notes = database.tenantTable("notes", { text: pg.text(), ${columns} });`,
      extra: `history: [sdk.trackHistory(notes, { ${options} })]`,
    });
    await release("vault", "1.0.0", {}, spec("", ""));
    await fill("vault");
    const files = {
      "0002_secret":
        "alter table notes add secret text, add pin text; update notes set secret = 'hunter2', pin = 'p1234'",
    };
    await release(
      "vault",
      "1.1.0",
      files,
      spec("secret: pg.text(), pin: pg.text()", 'mask: ["secret"], exclude: ["pin"]'),
    );
    await rig.harness.operate({ kind: "rollback", moduleId: "vault" });
    expect(await rig.move("Beta", await rig.newDatabase())).toMatchObject({ status: "succeeded" });
    for (const tenant of ["Acme", "Beta"]) await run(tenant, "vault", "delete from notes");
    await rig.harness.settle();
    const changes = await direct(
      `select action, changes::text from "Sys_Audit" where kind = 'change' and "moduleId" = 'vault'`,
    );
    expect(changes.filter(({ action }) => action === "Deleted")).toHaveLength(2);
    expect(JSON.stringify(changes)).not.toMatch(/hunter2|p1234/);
  });
});

describe("a superuser's objects", () => {
  const rig = dataRig();

  test("a view that a migration makes as the superuser obeys the policy, as does one that was left so", async () => {
    const view = (name: string) =>
      `create view mod_views.${name} as select * from mod_views.notes; grant select on mod_views.${name} to public`;
    await rig.release("views", "1.0.0", { "0002_view": `reset role; ${view("made")}` });
    await rig.fill("views");
    await rig.direct(view("found"));
    await rig.harness.restart();
    expect([await rig.seenBy("Acme", "views", "made"), await rig.seenBy("Acme", "views", "found")]).toEqual([
      ["Acme"],
      ["Acme"],
    ]);
    expect((await rig.databases()).repairs).toMatchObject([{ tables: ["found"] }]);
  });
});
