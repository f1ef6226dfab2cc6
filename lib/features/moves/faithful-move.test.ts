import { afterEach, describe, expect, onTestFinished, test } from "vitest";
import { databaseUsers, dataRig } from "../../../test-support/data-rig";
import { startProxy } from "../../../test-support/free-port";
import { tenantTableSql } from "../../../test-support/make-module";
import { parseConnectionString } from "../../foundation/data/connection-strings/parse-connection-string";
import { withClient } from "../../foundation/data/open-client";

const sharing = { source: 'database.sharedTable("colours", {});' };

describe.each(databaseUsers)("under %s", (user) => {
  const rig = dataRig(user);
  const { release, run, move, seenBy, direct } = rig;
  afterEach(async () => {
    for (const tenant of ["Acme", "Beta"]) await move(tenant, null, { data: "start-empty" });
    for (const { id, isSystem } of [...rig.harness.portal.modules.current.modules.values()].reverse())
      if (!isSystem) await rig.purge(id);
  });
  async function betasDatabase() {
    const url = await rig.newDatabase();
    await move("Beta", url, { data: "start-empty" });
    return url;
  }

  test.each([
    ["by a foreign key", "id int primary key", "references colours"],
    ["by a bare number", "id int primary key", ""],
    ["in a table without a key", "id int", ""],
  ])(
    "a shared row that is referred to %s and means something else in the target stops the move",
    async (_, key, reference) => {
      await release(
        "paint",
        "1.0.0",
        {
          "0002_c": `create table colours (${key}, text text); alter table notes add colour int ${reference}`,
        },
        sharing,
      );
      const target = await betasDatabase();
      await run("Beta", "paint", "insert into colours values (1, 'blue')");
      await run("Acme", "paint", "insert into colours values (1, 'red')");
      await run("Acme", "paint", "insert into notes (colour) values (1)");
      const read = async () =>
        run("Acme", "paint", "select c.text from notes join colours c on c.id = colour");
      expect(await move("Acme", target)).toMatchObject({
        status: "failed",
        error: expect.stringContaining('shared table "colours"'),
      });
      expect([await read(), await direct("select 1 from mod_paint.notes", target)]).toEqual([
        [{ text: "red" }],
        [],
      ]);
      expect(await move("Acme", target, { keepSharedRows: true })).toMatchObject({ status: "succeeded" });
      expect(await read()).toEqual([{ text: "blue" }]);
    },
  );

  test("an empty database takes the source's shared rows in place of those that its migrations made", async () => {
    const colours = `create table colours (id uuid primary key default gen_random_uuid(), text text unique, at timestamptz default now());
      insert into colours (text) values ('red'), ('gone'); alter table notes add colour uuid references colours`;
    await release("paint", "1.0.0", { "0002_c": colours }, sharing);
    await run("Acme", "paint", "delete from colours where text = 'gone'");
    await run("Acme", "paint", "insert into notes (colour) select id from colours");
    const read = () => run("Acme", "paint", "select * from colours c left join notes on c.id = colour");
    const before = await read();
    expect(await move("Acme", await rig.newDatabase())).toMatchObject({
      status: "succeeded",
      copiedRows: 2,
      totalRows: 2,
    });
    expect(await read()).toEqual(before);
    expect(await move("Acme", null, { replaceExisting: true })).toMatchObject({ status: "succeeded" });
  });

  test("a reference to another tenant's row stops the move, and no deletion takes that tenant's rows along", async () => {
    await release("links", "1.0.0", {
      "0002_l": tenantTableSql("links", "text text, note uuid references notes on delete cascade"),
    });
    const [{ id }] = await run("Beta", "links", "insert into notes default values returning id");
    await run("Acme", "links", `insert into links values ('stray', '${id}')`);
    expect((await move("Acme", await rig.newDatabase())).error).toContain("refer to another tenant's rows");
    const moved = await move("Beta", await rig.newDatabase());
    const removal = await rig.admin.api(`/api/portico/tenants/Beta/moves/${moved.id}/source`, {
      method: "DELETE",
    });
    expect([removal.status, removal.body.detail]).toEqual([
      409,
      expect.stringContaining("Another tenant's rows"),
    ]);
    expect(await seenBy("Acme", "links", "links")).toEqual(["stray"]);
  });

  test("modules whose rows refer to each other move together or not at all", async () => {
    await release("zoo", "1.0.0", {}, { connection: "Zoo" });
    const refers = {
      "0002_r": "alter table notes add animal uuid references mod_zoo.notes on delete cascade",
    };
    await release("aviary", "1.0.0", refers, {
      connection: "Aviary",
      manifest: { dependencies: { zoo: "*" } },
    });
    await rig.fill("zoo");
    await run("Acme", "aviary", "insert into notes (text, animal) select text, id from mod_zoo.notes");
    await rig.connect("Acme", { Zoo: await rig.newDatabase() });
    await rig.harness.settle();
    expect((await rig.lastMove("Acme")).error).toContain("Move both modules together");
    expect(await move("Acme", await rig.newDatabase())).toMatchObject({ status: "succeeded" });
    expect(await seenBy("Acme", "aviary")).toEqual(["Acme"]);
  });

  test.each([
    [
      "a column that was added by hand",
      "alter table mod_odd.notes add extra text",
      "has the column extra in only one",
    ],
    ["a large object", "update mod_odd.notes set file = lo_from_bytea(0, 'x')", "large objects"],
    ["an array of those", "update mod_odd.notes set files = array[lo_from_bytea(0, 'x')]", "large objects"],
    [
      "a row that a constraint never checked",
      "alter table mod_odd.notes drop constraint short; update mod_odd.notes set text = 'much too long'",
      "refuses a row",
    ],
  ])("%s stops the move, with the reason", async (_, change, reason) => {
    await release("odd", "1.0.0", {
      "0002_o":
        "alter table notes add file oid, add files oid[], add constraint short check (length(text) < 9)",
    });
    await rig.fill("odd");
    await direct(change);
    expect((await move("Acme", await rig.newDatabase())).error).toContain(reason);
    await run("Acme", "odd", "delete from notes");
  });

  test("the part of a failed update that stayed applied moves along", async () => {
    await release("half", "1.0.0");
    await rig.fill("half");
    const files = { "0002_n": "alter table notes add n int default 7", "0003_fail": "select 1 / 0" };
    await expect(release("half", "1.1.0", files)).rejects.toThrow("division by zero");
    expect(await move("Acme", await rig.newDatabase())).toMatchObject({ status: "succeeded" });
    expect(await run("Acme", "half", "select n from notes")).toEqual([{ n: 7 }]);
  });

  test("a move to a name that no module uses is refused with the known names", async () => {
    await release("demo", "1.0.0", {}, { connection: "Demo" });
    const { status, body } = await rig.connect("Acme", { Deom: await rig.newDatabase() });
    expect([status, body.detail]).toEqual([
      400,
      expect.stringMatching(/"Deom".*Choose one of: Default, .*Demo/),
    ]);
  });
});

describe("a move that hangs", () => {
  const rig = dataRig("a superuser", { config: { pool: { answerSeconds: 2 } } });
  let count = 0;

  /** Starts a move, and runs `work` while it waits to write its rows into the target. */
  async function whileStuck(work: (tenant: string, proxy) => Promise<void>) {
    const tenant = `t${count++}`;
    if (count === 1) await rig.release("notes", "1.0.0");
    await rig.harness.createTenant(tenant);
    await rig.run(tenant, "notes", "insert into notes (text) select n from generate_series(1, 2500) n");
    const url = await rig.newDatabase();
    await rig.move("Beta", url, { data: "start-empty" });
    const proxy = await startProxy(url);
    onTestFinished(proxy.close);
    await withClient(parseConnectionString(url), (sql) =>
      sql.begin(async (holder) => {
        await holder`lock table mod_notes.notes in share mode`;
        await rig.connect(tenant, { Default: proxy.url });
        await expect.poll(() => rig.lastMove(tenant)).toMatchObject({ copiedRows: 2500, totalRows: 2500 });
        expect((await rig.call(tenant, "notes", "delete from notes")).status).toBe(503);
        await work(tenant, proxy);
        expect(
          await rig.run(tenant, "notes", "delete from notes where text = '1' returning text"),
        ).toHaveLength(1);
      }),
    );
    proxy.set("open");
    await rig.harness.settle();
    expect(await rig.direct("select 1 from mod_notes.notes", url)).toEqual([]);
    expect(await rig.move(tenant, url)).toMatchObject({ status: "succeeded", totalRows: 2499 });
  }

  test("is cancelled at once, even while the target is silent", () =>
    whileStuck(async (tenant, proxy) => {
      const cancel = `/api/portico/tenants/${tenant}/moves/${(await rig.lastMove(tenant)).id}/cancel`;
      expect((await rig.admin.api(cancel.replace(tenant, "Acme"), { body: {} })).status).toBe(404);
      proxy.set("stalled");
      expect((await rig.admin.api(cancel, { body: {} })).status).toBe(204);
      expect(await rig.lastMove(tenant)).toMatchObject({ status: "failed", isCancelled: true });
      expect((await rig.admin.api(cancel, { body: {} })).status).toBe(409);
    }));

  test("stops by itself when the target no longer answers", () =>
    whileStuck(async (tenant, proxy) => {
      proxy.set("stalled");
      await expect.poll(async () => (await rig.lastMove(tenant)).error).toContain("did not answer for 2 s");
    }));

  test("stops at its deadline", async () => {
    await rig.harness.restart({ config: { moves: { deadlineSeconds: 8 } } });
    await whileStuck((tenant) =>
      expect.poll(async () => (await rig.lastMove(tenant)).error).toContain("within 8 s"),
    );
  });
});
