import { beforeAll, expect, test } from "vitest";
import { sqlModule, tenantTableSql } from "../../../test-support/make-module";
import { query, sharedHarness } from "../../../test-support/start-harness";

const shared = sharedHarness();

const schema = `
  create table kinds (code text primary key);
  ${tenantTableSql("owners", `id bigint generated always as identity, favourite uuid, kind text references kinds, "Odd Name" jsonb, bytes bytea, at timestamptz, ratio float8, tags text[], twice bigint generated always as (id * 2) stored`)}
  alter table owners add primary key (tenant_id, id);
  ${tenantTableSql("items", "id uuid primary key default gen_random_uuid(), owner bigint not null, parent uuid references items, stamp int")}
  alter table items add foreign key (tenant_id, owner) references owners;
  alter table owners add foreign key (favourite) references items;
  create function stamp() returns trigger language plpgsql as $$ begin new.stamp = (random() * 1e9)::int; return new; end $$;
  create trigger stamped before insert on items for each row execute function stamp();`;

const fill = [
  "insert into mod_shop.kinds values ('k') on conflict do nothing",
  String.raw`insert into mod_shop.owners (kind, "Odd Name", bytes, at, ratio, tags) values ('k', '{"a": "é\"\\n"}', '\x00ff', now(), 0.1 + 1e-17, '{"a,b",NULL,""}')`,
  "insert into mod_shop.items (owner) select id from mod_shop.owners, generate_series(1, 1200)",
  "update mod_shop.items set parent = (select max(id::text)::uuid from mod_shop.items)",
  "update mod_shop.owners set favourite = (select min(id::text)::uuid from mod_shop.items)",
];

const run = (caller, text: string, module = "shop") => caller.api(`/api/${module}/sql`, { body: { text } });
const snapshot = async (caller) =>
  (
    await run(
      caller,
      "select (select string_agg(o::text, '') from mod_shop.owners o) as owners, (select md5(string_agg(i::text, '' order by id)) from mod_shop.items i) as items",
    )
  ).body;

async function move(tenant: string, Default: string | null, more = {}) {
  const { harness, admin } = shared;
  await admin.api(`/api/portico/tenants/${tenant}/connections`, {
    method: "PATCH",
    body: { strings: { Default }, data: "move", ...more },
  });
  await harness.settle();
  return (await admin.api(`/api/portico/tenants/${tenant}/connections`)).body.moves[0];
}

async function filledTenant(name: string) {
  const { id } = await shared.harness.createTenant(name);
  const caller = await shared.harness.as({ tenant: name });
  for (const text of fill) expect((await run(caller, text)).status).toBe(200);
  return {
    caller,
    count: async (url: string) =>
      (await query(url, `select 1 from mod_shop.items where tenant_id = '${id}'`)).length,
  };
}

beforeAll(async () => {
  await shared.harness.install(
    await sqlModule("shop", {
      source: 'database.sharedTable("kinds", {});',
      migrations: { "0002_shop": schema },
    }),
  );
});

test("shared to dedicated, to dedicated and back, with keys, sequences and values intact", async () => {
  const { harness, admin } = shared;
  const bystander = await filledTenant("bystander");
  const { caller, count } = await filledTenant("mover");
  const [first, second] = [harness.server.newDatabase(), harness.server.newDatabase()];
  const before = await snapshot(caller);

  const out = await move("mover", first);
  expect(out).toMatchObject({ status: "succeeded", error: null });
  expect([await snapshot(caller), await count(first), await count(harness.databaseUrl)]).toEqual([
    before,
    1200,
    1200,
  ]);
  expect(await move("mover", second)).toMatchObject({ status: "succeeded" });
  expect([await snapshot(caller), await count(second)]).toEqual([before, 1200]);
  expect((await run(caller, "insert into mod_shop.owners default values returning id::int")).body).toEqual([
    { id: 3 },
  ]);
  const grown = await snapshot(caller);

  expect(await move("mover", null)).toMatchObject({
    status: "failed",
    error: expect.stringContaining("already holds Shop rows of this tenant (1201)"),
  });
  expect(await snapshot(caller)).toEqual(grown);
  expect(await move("mover", null, { replaceExisting: true })).toMatchObject({ status: "succeeded" });
  expect(await snapshot(caller)).toEqual(grown);

  // The first move's source is in use again, so removing that must delete nothing.
  const { moves } = (await admin.api("/api/portico/tenants/mover/connections")).body;
  for (const { id } of moves)
    expect(
      (await admin.api(`/api/portico/tenants/mover/moves/${id}/source`, { method: "DELETE" })).status,
    ).toBe(204);
  expect([
    await snapshot(caller),
    await count(first),
    await count(second),
    await bystander.count(harness.databaseUrl),
  ]).toEqual([grown, 0, 0, 1200]);
});

test("no acknowledged write is lost, and only the moving tenant is paused", async () => {
  const { harness } = shared;
  const [{ caller }, other] = [await filledTenant("busy"), await filledTenant("calm")];
  let isMoving = true;
  const write = async (writer) => {
    const statuses = [];
    while (isMoving && statuses.length < 20_000)
      statuses.push((await run(writer, "insert into mod_shop.notes (text) select pg_sleep(0.01)")).status);
    return statuses;
  };
  const writing = Promise.all([write(caller), write(caller), write(other.caller)]);
  expect(await move("busy", harness.server.newDatabase())).toMatchObject({ status: "succeeded" });
  isMoving = false;
  const [one, two, calm] = await writing;
  expect(new Set(calm)).toEqual(new Set([200]));
  expect([...one, ...two].filter((status) => status !== 200 && status !== 503)).toEqual([]);
  const acknowledged = [...one, ...two].filter((status) => status === 200).length;
  expect((await run(caller, "select count(*)::int from mod_shop.notes")).body).toEqual([
    { count: acknowledged },
  ]);
});

test("a disabled module's data moves too, and another spelling of the same database moves nothing", async () => {
  const { harness } = shared;
  await harness.install(await sqlModule("idle"));
  const { caller } = await filledTenant("sleeper");
  await run(caller, "insert into mod_idle.notes (text) values ('asleep')", "idle");
  await harness.operate({ kind: "disable", moduleId: "idle" });
  const target = harness.server.newDatabase();
  await move("sleeper", target);
  expect(await move("sleeper", `${target}&application_name=other`, { replaceExisting: true })).toMatchObject({
    status: "succeeded",
    sources: [],
  });
  await harness.operate({ kind: "enable", moduleId: "idle" });
  expect((await run(caller, "select text from mod_idle.notes", "idle")).body).toEqual([{ text: "asleep" }]);
});
