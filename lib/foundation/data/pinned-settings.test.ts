import { expect, onTestFinished, test } from "vitest";
import { sqlModule } from "../../../test-support/make-module";
import { oddSettings } from "../../../test-support/odd-settings";
import { query, startHarness } from "../../../test-support/start-harness";
import { openTestServer } from "../../testing/test-server";
import { parseConnectionString } from "./connection-strings/parse-connection-string";
import { ensureDatabase } from "./ensure-database";

const migrations = {
  "0002_values": String.raw`alter table notes add day date default '04/01/2026', add at timestamp default '2026-04-01 12:00+00'::timestamptz,
    add path text default 'a\b é'`,
};
const values = String.raw`select day, at, path, '2026-04-01 07:00 EST'::timestamptz as instant, '-1 day 2 hours'::interval as span,
  0.1::float8 + 0.2 as sum, '\x00ff'::bytea::text as bytes, ('{NULL}'::text[])[1] is null as "isNull", 1 = null as unknown,
  to_tsvector('houses')::text as stem from notes`;

test("no setting of a database changes a value, in a migration, in a request or in the portal's own tables", async () => {
  const server = await openTestServer();
  const url = server.newDatabase();
  const target = parseConnectionString(url);
  onTestFinished(() => server.stop());
  await ensureDatabase(target);
  const settings = oddSettings.filter((each) => !each.startsWith("search_path"));
  await query(url, settings.map((each) => `alter database ${target.database} set ${each}`).join(";"));
  const started = Date.now();
  const harness = await startHarness({ env: { DATABASE_URL: url } });
  await harness.install(await sqlModule("notes", { migrations }));
  await harness.createTenant("Acme");
  const [admin, acme] = [await harness.as(), await harness.as({ tenant: "Acme" })];
  await acme.api("/api/notes/sql", { body: { text: "insert into notes default values" } });
  const expected = {
    day: "2026-04-01",
    at: "2026-04-01 12:00:00",
    path: String.raw`a\b é`,
    instant: "2026-04-01 12:00:00+00",
    span: "-1 days +02:00:00",
    sum: 0.30000000000000004,
    bytes: String.raw`\x00ff`,
    isNull: true,
    unknown: null,
    stem: "'hous':1",
  };
  expect((await acme.api("/api/notes/sql", { body: { text: values } })).body).toEqual([expected]);
  expect((await acme.api(`/api/notes/sql?text=${encodeURIComponent(values)}`)).body).toEqual([expected]);
  const created = Date.parse((await admin.api("/api/portico/tenants/Acme")).body.createdAt);
  expect([created >= started - 1000, created <= Date.now()]).toEqual([true, true]);
  await harness.settle();
  expect((await admin.api("/api/portico/migrations")).body).toMatchObject({
    counts: { current: 2 },
    repairs: [],
  });
});
