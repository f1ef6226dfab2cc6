import { describe, expect, test } from "vitest";
import { databaseUsers, dataRig } from "../../../test-support/data-rig";
import { tenantTableSql } from "../../../test-support/make-module";
import { withAdvisoryLock } from "../../foundation/data/advisory-lock";
import { parseConnectionString } from "../../foundation/data/connection-strings/parse-connection-string";
import { withClient } from "../../foundation/data/open-client";

describe.each(databaseUsers)("under %s", (user) => {
  const rig = dataRig(user);
  const { release, fill, run, seenBy, direct } = rig;
  let count = 0;
  async function filledModule(migrations = {}, spec = {}) {
    const id = `m${count++}`;
    await release(id, "1.0.0", migrations, spec);
    await fill(id);
    return id;
  }
  const openTables = (id: string) =>
    direct(`select relname from pg_class where relnamespace = 'mod_${id}'::regnamespace and relkind in ('r', 'p')
      and relname <> '__migrations' and not (relrowsecurity and relforcerowsecurity)`);
  const backendOf = async (like: string) =>
    direct(`select pid from pg_stat_activity where datname = current_database() and state = 'active'
      and pid <> pg_backend_pid() and query ilike '${like}'`);
  /** Holds a migration at `pg_advisory_xact_lock(77)`, or behind any other lock, while `work` runs. */
  const whileHeld = (work: () => Promise<void>, lock = "select pg_advisory_xact_lock(77)") =>
    withClient(parseConnectionString(rig.harness.databaseUrl), (sql) =>
      sql.begin(async (holder) => {
        await holder.unsafe(lock);
        await work();
      }),
    );

  test.each([
    ["commit; select 1 / 0", "division by zero"],
    ["end; update notes set text = 'x'; select 1 / 0", "division by zero"],
    ["rollback; select 1", 'cannot run "rollback"'],
    ["do $$ begin commit; end $$", "invalid transaction termination"],
    ["alter table notes disable row level security; commit; select 1 / 0", "division by zero"],
    [
      "drop policy tenant_isolation on notes; commit; create index concurrently on notes (text)",
      "lacks the tenant policy",
    ],
    ["create policy everyone on notes using (true); commit", "lacks the tenant policy"],
    ["alter table notes no force row level security; commit; select 1 / 0", "division by zero"],
    ["alter policy portico_all_tenants on notes using (true); commit; select 1 / 0", "division by zero"],
    [
      "select set_config('portico.all_tenants', current_setting('portico.all_tenants'), false); commit; select 1 / 0",
      "division by zero",
    ],
  ])("nothing is left open by: %s", async (sql, cause) => {
    const id = await filledModule();
    await expect(release(id, "1.1.0", { "0002_bad": sql })).rejects.toThrow(cause);
    expect([await seenBy("Acme", id), await seenBy("Beta", id), await openTables(id)]).toEqual([
      ["Acme"],
      ["Beta"],
      [],
    ]);
    expect((await rig.databases()).repairs).toEqual([]);
  });

  test("BEGIN and COMMIT are understood, and a refused file after them leaves nothing open", async () => {
    const id = await filledModule();
    const wrapped = { "0002_m": "begin; alter table notes add m int; commit;" };
    await expect(
      release(id, "1.1.0", { ...wrapped, "0003_bare": "create table bare (id int)" }),
    ).rejects.toThrow(/Table "bare" lacks .* stay applied, so do not change them: 0002_m/);
    expect([await seenBy("Acme", id), await openTables(id)]).toEqual([["Acme"], []]);
    const undone = "begin; delete from notes; rollback; begin; update notes set m = 1; commit;";
    await release(id, "1.1.1", { ...wrapped, "0003_undone": undone });
    expect(await run("Beta", id, "select text, m from notes")).toEqual([{ text: "Beta", m: 1 }]);
  });

  test("what the running version needs is not taken away by an update that then fails", async () => {
    const id = await filledModule();
    const files = { "0002_rename": "alter table notes rename text to body", "0003_fail": "select 1 / 0" };
    await expect(release(id, "1.1.0", files)).rejects.toThrow(
      "Migration 0003_fail failed: division by zero (line 1)",
    );
    expect(await seenBy("Acme", id)).toEqual(["Acme"]);
  });

  test("a query cannot end its transaction and go on outside the tenant", async () => {
    const id = await filledModule();
    const acme = await rig.harness.as({ tenant: "Acme" });
    const rows = await acme.run(async ({ services }) => {
      const db = services.get(rig.harness.portal.modules.current.modules.get(id).database);
      await db.execute("select 1");
      await db.execute("/* early */ commit");
      await expect(db.execute("rollback")).rejects.toThrow("cannot end");
      return [...(await db.execute("select text from notes"))];
    });
    expect(rows).toEqual([{ text: "Acme" }]);
  });

  test("during a backfill reads go on, other tables take writes, and a kill leaves nothing open", async () => {
    const other = { "0002_other": tenantTableSql("other", "text text") };
    const id = await filledModule(other);
    const files = {
      ...other,
      "0003_add": "alter table notes add n int",
      "0004_fill":
        "update notes set n = length(text); set lock_timeout = 0; select pg_advisory_xact_lock(77)",
    };
    await whileHeld(async () => {
      const killed = release(id, "1.1.0", files).catch((error) => error.message);
      await expect.poll(() => backendOf("select pg_advisory_xact_lock(77)")).toHaveLength(1);
      expect(await run("Acme", id, "select text, n from notes")).toEqual([{ text: "Acme", n: null }]);
      await run("Acme", id, "insert into other values ('written')");
      await run("Acme", id, "insert into notes (text) values ('Also')");
      const locks = await direct(`select relation::regclass::text as name, mode from pg_locks
        where relation in ('mod_${id}.notes'::regclass, 'mod_${id}.other'::regclass)
          and database = (select oid from pg_database where datname = current_database())`);
      expect(locks).toEqual([{ name: `mod_${id}.notes`, mode: "RowExclusiveLock" }]);
      await direct(
        `select pg_terminate_backend(${(await backendOf("select pg_advisory_xact_lock(77)"))[0].pid})`,
      );
      expect(await killed).toContain("Migration 0004_fill failed");
    });
    expect([await seenBy("Beta", id), await openTables(id)]).toEqual([["Beta"], []]);
    await release(id, "1.1.1", files);
    expect(await direct(`select n from mod_${id}.notes`)).toEqual([{ n: 4 }, { n: 4 }, { n: 4 }]);
  });

  test("a backfill reaches all rows through views, triggers and a restrictive policy, and constraints check them all", async () => {
    const first = {
      "0002_more": `${tenantTableSql("log", "text text")} create view listed as select * from notes;
        create policy hide on notes as restrictive using (text <> 'Hidden') with check (true);
        create function copy() returns trigger language plpgsql as $$ begin
          insert into log (text, tenant_id) select text, tenant_id from notes where id = new.id; return null; end $$;
        create trigger copied after update on notes for each row execute function copy();`,
    };
    const id = await filledModule(first);
    await run("Acme", id, "update notes set text = text");
    await run("Acme", id, "insert into notes (text) values ('Hidden')");
    await release(id, "1.1.0", {
      ...first,
      "0003_fill": "delete from log; reset all; update listed set text = text",
    });
    expect([await seenBy("Acme", id), await seenBy("Acme", id, "log")]).toEqual([
      ["Acme"],
      ["Acme", "Hidden"],
    ]);
    await run("Acme", id, "update notes set text = text");
    expect(await seenBy("Beta", id, "log")).toEqual(["Beta"]);
    const key =
      "alter table log add note uuid default gen_random_uuid(); alter table log add foreign key (note) references notes";
    await expect(release(id, "1.2.0", { ...first, "0004_key": key })).rejects.toThrow("violates foreign key");
  });

  test("a tenant's query is planned with its own policy alone", async () => {
    const id = await filledModule();
    const plan = JSON.stringify(await run("Acme", id, "explain select * from notes"));
    expect(plan).toContain("portico.tenant");
    expect(plan).not.toContain("all_tenants");
  });

  test("a concurrent index survives duplicates, a kill during it and a kill just after it", async () => {
    const id = await filledModule();
    const indexes = async () =>
      direct(
        `select indisvalid from pg_index where indrelid = 'mod_${id}.notes'::regclass and not indisprimary`,
      );
    const files = { "0002_index": "commit; create unique index concurrently on notes (tenant_id, text);" };
    await run("Beta", id, "insert into notes (text) values ('Beta')");
    await expect(release(id, "1.1.0", files)).rejects.toThrow("could not create unique index");
    expect(await indexes()).toEqual([]);
    await run("Beta", id, "delete from notes");

    await whileHeld(async () => {
      const killed = release(id, "1.1.1", files).catch((error) => error.message);
      await expect.poll(indexes).toEqual([{ indisvalid: false }]);
      await run("Beta", id, "insert into notes (text) values ('Beta')");
      await direct(`select pg_terminate_backend(${(await backendOf("create unique index%"))[0].pid})`);
      expect(await killed).toContain("Migration 0002_index failed");
    }, `lock table mod_${id}.notes in row exclusive mode`);
    const [begun] = await direct(`select name, hash from mod_${id}.__migrations where name like '%begun'`);
    await release(id, "1.1.2", files);
    expect(await indexes()).toEqual([{ indisvalid: true }]);

    await direct(
      `update mod_${id}.__migrations set name = '${begun.name}', hash = '${begun.hash}' where name = '0002_index'`,
    );
    await release(id, "1.1.3", files);
    expect([await indexes(), await seenBy("Acme", id)]).toEqual([[{ indisvalid: true }], ["Acme"]]);
  });

  const history = {
    "0002_types": `create type mood as enum ('calm'); create table lookup (id int primary key);
      create table tags (id int primary key, parent int references tags deferrable initially deferred, at timestamptz unique default now());`,
    "0003_value":
      "alter type mood add value 'glad'; create temp table scratch (id int); set search_path = public",
    "0004_use":
      "alter table notes add mood mood default 'glad'; create temp table scratch (id int); insert into tags values (1, 1)",
    "0005_alter":
      "alter table tags add name text; truncate notes; insert into tags values (2, 3); insert into tags (id, at) values (3, null)",
    "0006_both":
      "alter type mood add value 'sad'; alter table notes alter mood set default 'sad'; drop table lookup; vacuum notes",
  };
  const sharing = (...tables: string[]) => ({
    source: tables.map((name) => `database.sharedTable("${name}", {});`).join(""),
  });

  test("a history that installs release by release also installs from empty, and all at once", async () => {
    const [stepwise, skipping] = [await filledModule(), await filledModule()];
    const files = Object.entries(history);
    for (const [index] of files.entries()) {
      const shared = index < files.length - 1 ? sharing("tags", "lookup") : sharing("tags");
      await release(stepwise, `1.${index + 1}.0`, Object.fromEntries(files.slice(0, index + 1)), shared);
    }
    await release(skipping, "1.1.0", { "0002_types": history["0002_types"] }, sharing("tags", "lookup"));
    await release(skipping, "2.0.0", history, sharing("tags"));
    await release("empty", "2.0.0", history, sharing("tags"));
    for (const id of [stepwise, skipping, "empty"])
      expect(await run("Acme", id, "insert into notes default values returning mood")).toEqual([
        { mood: "sad" },
      ]);
  });

  test("files that only work together, as they could on 0.1.0, still install", async () => {
    const [table, ...policy] = tenantTableSql("late", "text text").split(";");
    const files = {
      "0002_table": `${table}; create temp table kept on commit drop as select text, tenant_id from notes`,
      "0003_policy": `SET row_security = off; ${policy.join(";")} insert into late select * from kept`,
    };
    const id = await filledModule();
    await release(id, "1.1.0", files);
    await release("together", "1.0.0", files);
    expect([await seenBy("Beta", id, "late"), await openTables("together")]).toEqual([["Beta"], []]);
  });

  test("partitions and heirs are isolated like their parent, and a shared parent is refused", async () => {
    const parted = tenantTableSql("parted", "text text").replace(");", ") partition by hash (text);");
    const files = {
      "0002_parts": `${parted} create table part partition of parted for values with (modulus 1, remainder 0);
        create table heir () inherits (notes);`,
    };
    const id = await filledModule(files);
    for (const table of ["part", "heir"]) {
      await run("Acme", id, `insert into ${table} (text) values ('mine')`);
      expect([await seenBy("Acme", id, table), await seenBy("Beta", id, table)]).toEqual([["mine"], []]);
    }
    const exposed = {
      ...files,
      "0003_base": "create table base (text text); alter table notes inherit base",
    };
    await expect(release(id, "1.1.0", exposed, sharing("base"))).rejects.toThrow(
      'inherits from the shared table "base"',
    );
  });

  test("extensions, triggers and functions work in several modules, and outlive the purge of one", async () => {
    const files = {
      "0002_extended": `create extension citext; create extension pg_trgm; comment on extension citext is 'x';
        alter table notes add email citext; create index on notes using gin (text gin_trgm_ops);
        ${tenantTableSql("log", "text text")}
        create function shout(text) returns text language sql as 'select upper($1)';
        create function note() returns trigger language plpgsql as $$ begin insert into log values (shout(new.text)); return new; end $$;
        create trigger noted before insert on notes for each row execute function note();`,
    };
    const works = async (id: string) => {
      await run("Acme", id, "update notes set email = 'Ada@Example.com'");
      const found = await run(
        "Acme",
        id,
        "select shout(text) from notes where email = 'ADA@example.com' and text % 'Acmes'",
      );
      expect([found, await seenBy("Beta", id, "log")]).toEqual([[{ shout: "ACME" }], ["BETA"]]);
    };
    const [one, two] = [await filledModule(files), await filledModule(files)];
    await works(one);
    await run("Acme", two, `insert into mod_${one}.notes (text) values ('from outside')`);
    expect(await seenBy("Acme", one, "log")).toEqual(["ACME", "FROM OUTSIDE"]);
    await release(one, "1.1.0", { ...files, "0003_drop": "drop extension citext cascade" });
    await rig.purge(one);
    await works(two);
  });

  test("a module that names its extension by its own schema keeps it there, and shares it", async () => {
    await release("older", "1.0.0", {
      "0002_x": "create extension hstore; alter table notes add bag mod_older.hstore",
    });
    const id = await filledModule({
      "0002_x": "create extension hstore; alter table notes add bag hstore default 'a=>1'",
    });
    await rig.purge("older");
    expect(await run("Acme", id, "select bag -> 'a' as a from notes")).toEqual([{ a: "1" }]);
    expect(await direct("select 1 from pg_tables where schemaname = 'mod_older'")).toEqual([]);
  });

  test("modules that share a transaction each keep their own names, also past a savepoint", async () => {
    const ids = [
      await filledModule(),
      await filledModule({ "0002_x": "alter table notes alter text type varchar" }),
    ];
    const acme = await rig.harness.as({ tenant: "Acme" });
    await acme.run(async ({ services }) => {
      const [one, two] = ids.map((id) =>
        services.get(rig.harness.portal.modules.current.modules.get(id).database),
      );
      await one.execute("update notes set text = 'one'");
      await two.transaction((inner) => inner.execute("select 1 / 0")).catch(() => {});
      await two.execute("update notes set text = 'two'");
      const texts = [
        await one.execute("select text from notes"),
        await two.execute("select text from notes"),
      ];
      expect(texts.map(([{ text }]) => text)).toEqual(["one", "two"]);
    });
  });

  test("a node that waits for its turn does not hold up a concurrent index", async () => {
    const id = await filledModule();
    const target = parseConnectionString(rig.harness.databaseUrl);
    let waiting: Promise<string>;
    await withAdvisoryLock(target, "turn", async () => {
      waiting = withAdvisoryLock(target, "turn", async () => "its turn");
      await expect
        .poll(() =>
          direct(
            "select 1 from pg_stat_activity where datname = current_database() and query like 'select pg%advisory_lock(%$1%'",
          ),
        )
        .toHaveLength(2);
      await direct(`create index concurrently on mod_${id}.notes (text)`);
    });
    expect(await waiting).toBe("its turn");
  });

  test("a part that has been committed never runs again, however the file is split later", async () => {
    const id = await filledModule();
    const shout = "update notes set text = text || '!';\n";
    const attempt = (version: string, rest: string) => release(id, version, { "0002_p": shout + rest });
    await expect(
      attempt("1.1.0", "create unique index concurrently on notes (length(text))"),
    ).rejects.toThrow("0002_p up to its commit before line 2");
    await expect(attempt("1.1.1", "create index on notes (length(text))")).rejects.toThrow('with "commit;"');
    await attempt("1.1.2", "commit; create index on notes (length(text))");
    expect(await seenBy("Acme", id)).toEqual(["Acme!"]);
  });

  test.each([
    ["set timezone = 'Europe/Berlin'; commit", 10],
    ["select set_config('timezone', 'Europe/Berlin', false); create index concurrently on notes (at)", 10],
    ["set local timezone = 'Europe/Berlin'; create extension if not exists btree_gist", 10],
    ["set local timezone = 'Europe/Berlin'; alter type mood add value 'new'; select 'new'::mood", 10],
    ["set local timezone = 'Europe/Berlin'; commit", 12],
    ["begin; set timezone = 'Europe/Berlin'; rollback; commit", 12],
    ["set timezone = 'Europe/Berlin'; reset all; commit", 12],
  ])("a file's own setting lasts as it would in psql: %s", async (sql, hour) => {
    const first = {
      "0002_at": "create type mood as enum (); alter table notes add at timestamp default '2024-06-01 12:00'",
    };
    const id = await filledModule(first);
    await release(id, "1.1.0", {
      ...first,
      "0003_zone": `${sql}; alter table notes alter at type timestamptz`,
    });
    expect(await run("Acme", id, "select extract(hour from at)::int as hour from notes")).toEqual([{ hour }]);
  });

  test.each([
    "do $$ begin create policy hide on notes as restrictive using (text like '%!'); end $$",
    "do $$ begin drop policy portico_all_tenants on notes; end $$",
    "drop policy portico_all_tenants on notes",
    `create function hide() returns void language sql as $$ create policy hide on notes as restrictive using (text like '%!') $$; select hide()`,
    `alter table notes rename to old; ${tenantTableSql("notes", "text text")} alter table notes force row level security;
      insert into notes select text, tenant_id from old`,
  ])("a backfill reaches every row after: %s", async (sql) => {
    const id = await filledModule();
    await release(id, "1.1.0", { "0002_fill": `${sql}; update notes set text = text || '!'` });
    expect([await seenBy("Acme", id), await seenBy("Beta", id)]).toEqual([["Acme!"], ["Beta!"]]);
  });

  test("a backfill reads all rows of another module, also of one that release 0.1.0 migrated", async () => {
    const [from, to] = [await filledModule(), await filledModule()];
    await direct(`drop function mod_${from}.__portico_may_reach_all cascade`);
    await release(to, "1.1.0", {
      "0002_copy": `insert into notes (text, tenant_id) select 'copy', tenant_id from mod_${from}.notes`,
    });
    expect([await seenBy("Beta", to), await seenBy("Beta", from)]).toEqual([["Beta", "copy"], ["Beta"]]);
  });

  test("a drop never reaches a table of the same name in another schema", async () => {
    const id = await filledModule();
    await direct(`create table public.${id} as select 1 as kept;
      do $$ begin execute format('alter table public.${id} owner to %I', (select tableowner from pg_tables where schemaname = 'mod_${id}' limit 1)); end $$`);
    const drop = `drop table if exists ${id}`;
    await expect(release(id, "1.1.0", { "0002_drop": `do $$ begin ${drop}; end $$` })).rejects.toThrow(
      `drops public.${id}`,
    );
    await release(id, "1.1.1", { "0002_drop": drop });
    expect(await direct(`select kept from public.${id}`)).toEqual([{ kept: 1 }]);
  });

  test.each(["drop function one", "do $$ begin alter table notes rename text to body; end $$"])(
    "the version before keeps what it needs when a file fails after: %s",
    async (sql) => {
      const first = { "0002_one": "create function one() returns int language sql as 'select 1'" };
      const id = await filledModule(first);
      await expect(
        release(id, "1.1.0", { ...first, "0003_take": sql, "0004_fail": "select 1 / 0" }),
      ).rejects.toThrow("division by zero");
      expect(await run("Acme", id, "select text, one() from notes")).toEqual([{ text: "Acme", one: 1 }]);
    },
  );

  test("a function with a search path of its own finds the module's extension", async () => {
    const id = `m${count}`;
    await filledModule({
      "0002_sound": `create extension fuzzystrmatch;
        create function sound(t text) returns text language plpgsql set search_path = mod_${id} as $$ begin return soundex(t); end $$`,
    });
    expect(await run("Acme", id, "select sound(text) from notes")).toEqual([{ sound: "A250" }]);
  });

  test.each([
    ["create temp table stage as select text from notes", "select * from stage"],
    ["declare stage cursor with hold for select text from notes", "fetch all from stage"],
  ])("the next tenant on a connection gets nothing from: %s", async (leave, read) => {
    const id = await filledModule();
    await run("Acme", id, leave);
    expect((await rig.call("Beta", id, read)).status).toBe(500);
  });

  test("a mend carries a tenant past a migration that has succeeded elsewhere", async () => {
    await rig.harness.createTenant("Own");
    await rig.move("Own", await rig.newDatabase(), { data: "start-empty" });
    await release("mended", "1.0.0");
    await run("Own", "mended", "insert into notes (text) values ('Own')");
    const files = { "0002_owner": "alter table notes add owner text not null" };
    await release("mended", "1.1.0", files);
    expect((await rig.call("Own", "mended", "select 1")).status).toBe(503);
    await expect(release("mended", "1.1.1", { "0002_owner": "select 1" })).rejects.toThrow(
      "--mend 0002_owner",
    );

    const mend =
      "alter table notes add owner text not null default 'nobody'; alter table notes alter owner drop default";
    await release("mended", "1.1.2", { ...files, "mends/0002_owner": mend });
    expect(await run("Own", "mended", "select text, owner from notes")).toEqual([
      { text: "Own", owner: "nobody" },
    ]);
    await rig.harness.operate({ kind: "rollback", moduleId: "mended" });
    await rig.harness.settle();
    expect((await rig.databases()).counts).toMatchObject({ behind: 0, failed: 0 });
    await rig.move("Own", null, { data: "start-empty" });
  });
});
