import { execFileSync } from "node:child_process";
import { chown, mkdtemp, readFile, rm, stat, writeFile } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { asUser } from "../../../test-support/data-rig";
import { sqlModule } from "../../../test-support/make-module";
import { query, startHarness } from "../../../test-support/start-harness";
import { hasPooler, makeCertificate, startPooler } from "../../../test-support/start-pooler";
import { withAdvisoryLock } from "../../foundation/data/advisory-lock";
import { parseConnectionString } from "../../foundation/data/connection-strings/parse-connection-string";
import {
  type EmbeddedPostgres,
  startEmbeddedPostgres,
} from "../../foundation/data/embedded/embedded-postgres";
import { ensureDatabase } from "../../foundation/data/ensure-database";
import { embeddedString } from "../../foundation/data/host-strings";
import { announceWait } from "../../kernel/announce-wait";

// A server of this file's own, with TLS, and a log of what changes roles.
let folder: string;
let server: EmbeddedPostgres;
let count = 0;
const clusterOf = (dataDir: string) => join(dataDir, "postgres", "data");
const urlOf = (database: string, { target } = server) => embeddedString({ ...target, database });
const withMode = (url: string, options: string) => url.replace(/\?.*/, options && `?${options}`);

async function newDatabase() {
  const url = urlOf(`db${count++}`);
  await ensureDatabase(parseConnectionString(url));
  return url;
}

beforeAll(async () => {
  folder = await mkdtemp(join(tmpdir(), "portico-hosted-"));
  await (await startEmbeddedPostgres(folder)).stop();
  const { key } = makeCertificate(clusterOf(folder));
  const { uid, gid } = await stat(clusterOf(folder));
  await chown(key, uid, gid);
  const rules = [
    "hostnossl all tls_only all reject",
    "hostssl all plain_only all reject",
    "host all all all scram-sha-256",
  ];
  await writeFile(join(clusterOf(folder), "pg_hba.conf"), `${rules.join("\n")}\n`);
  server = await startEmbeddedPostgres(folder, ["fsync=off", "ssl=on", "log_statement=ddl"]);
});
afterAll(async () => {
  await server.stop();
  await rm(folder, { recursive: true });
});

/** Starts a portal, and has it do what takes requests, jobs and notifications. */
async function startWorking(url: string) {
  const harness = await startHarness({ env: { DATABASE_URL: url } });
  await harness.install(await sqlModule("notes"));
  await expectJobsToRun(harness);
  return harness;
}

async function expectJobsToRun(harness) {
  const { id } = await harness.createTenant(`t${count++}`);
  const admin = await harness.as();
  await expect
    .poll(async () => (await admin.api(`/api/portico/migrations?tenantId=${id}`)).body.counts.current)
    .toBe(1);
}

test.each([
  ["prefer", "either", "", true],
  ["prefer", "plain_only", "", false],
  ["allow", "either", "", false],
  ["allow", "tls_only", "", true],
  ["require", "either", "&channel_binding=require", true],
])(
  "with sslmode=%s, the user %s%s has TLS on every connection: %s",
  async (mode, user, more, isEncrypted) => {
    const url = await asUser(urlOf(`db${count++}`), user);
    await startWorking(withMode(url, `sslmode=${mode}${more}`));
    expect(
      await query(
        urlOf("postgres"),
        `select distinct application_name as name, ssl from pg_stat_activity join pg_stat_ssl using (pid)
       where datname = '${parseConnectionString(url).database}' and application_name <> '' order by 1`,
      ),
    ).toEqual(["portico", "portico jobs"].map((name) => ({ name, ssl: isEncrypted })));
  },
);

test("a user that skips policies is named in the grant of the restricted role", async () => {
  const harness = await startWorking(
    await asUser(urlOf(`db${count++}`), "skipper", "bypassrls createrole createdb"),
  );
  await harness.createTenant("Acme");
  await (await harness.as({ tenant: "Acme" })).api("/api/notes/sql", {
    body: { text: "insert into notes default values" },
  });
  expect((await (await harness.as()).api("/api/notes/sql?text=select from notes")).body).toEqual([]);
  const log = await readFile(join(folder, "postgres.log"), "utf8");
  expect(log).toContain('grant "portico_module" to "skipper"');
  expect(log).not.toMatch(/(to|from) current_user/i);
});

test("what default privileges give to other roles is taken back from the portal's tables", async () => {
  const url = await newDatabase();
  await query(
    url,
    `create role anon; create role backup; alter default privileges in schema public grant all on tables to anon;
     alter default privileges grant all on sequences to anon; alter default privileges grant select on tables to public`,
  );
  const harness = await startHarness({ env: { DATABASE_URL: url } });
  const grantees = () =>
    query(
      url,
      `select distinct grantee::regrole::text as role from pg_class, aclexplode(relacl) where relname like 'Sys%' and grantee <> relowner`,
    );
  expect(await grantees()).toEqual([]);
  await query(url, 'grant select on "Sys_Users" to anon, backup');
  await harness.restart();
  expect(await grantees()).toEqual([{ role: "backup" }]);
});

test("a start that waits says for what, and who holds the lock", async () => {
  const target = parseConnectionString(await newDatabase());
  const lines: string[] = [];
  const log = { info() {}, error() {}, warn: (line: string) => void lines.push(line) };
  let waiting: Promise<void>;
  await withAdvisoryLock(target, "job schema", async () => {
    waiting = announceWait(
      log,
      "the job queue",
      withAdvisoryLock(target, "job schema", async () => {}),
      target,
    );
    await expect
      .poll(() => lines[0])
      .toMatch(/waited \d+ s for the job queue.*held by PostgreSQL process \d+\./);
  });
  await waiting;
});

test("with two hosts, requests and jobs follow a promotion, wherever the standby stands in the list", async () => {
  const [first, second] = [
    await mkdtemp(join(tmpdir(), "portico-first-")),
    await mkdtemp(join(tmpdir(), "portico-second-")),
  ];
  const servers: EmbeddedPostgres[] = [];
  onTestFinished(async () => {
    for (const each of servers) await each.stop();
    for (const each of [first, second]) await rm(each, { recursive: true });
  });
  await (await startEmbeddedPostgres(first)).stop();
  execFileSync("cp", ["-a", join(first, "postgres"), join(first, "postgres-password"), second]);
  await writeFile(join(clusterOf(second), "standby.signal"), "");
  const primary = await startEmbeddedPostgres(first, ["fsync=off"]);
  const {
    servers: [{ port }],
    user,
    password,
  } = primary.target;
  const following = `primary_conninfo=host=127.0.0.1 port=${port} user=${user} password=${password}`;
  servers.push(primary, await startEmbeddedPostgres(second, ["fsync=off", following]));
  const both = embeddedString({
    ...primary.target,
    servers: [servers[1], primary].map(({ target }) => target.servers[0]),
  });

  const harness = await startWorking(both);
  await primary.stop();
  await query(urlOf("postgres", servers[1]), "select pg_promote()");
  await expectJobsToRun(harness);
  await harness.halt();
});

describe.skipIf(!hasPooler)("through PgBouncer", () => {
  test.each([
    { pool_mode: "transaction" },
    { pool_mode: "transaction", server_round_robin: "1", min_pool_size: "5" },
    { pool_mode: "transaction", default_pool_size: "1" },
    { pool_mode: "statement" },
  ])("the host database is refused with the remedy, and no lock is left: %o", async (settings) => {
    const url = await newDatabase();
    const { through } = await startPooler(url, settings);
    const config = { migrations: { minWaitSeconds: 600, maxWaitSeconds: 600 } };
    await expect(startHarness({ env: { DATABASE_URL: through(url) }, config })).rejects.toThrow(
      "Use the direct address",
    );
    expect(await query(url, "select 1 from pg_locks where locktype = 'advisory'")).toEqual([]);
  });

  test.each([
    ["disable", "require", false],
    ["require", "disable", true],
    ["allow", "disable", true],
  ])(
    "in session mode with TLS %s to clients and %s to the server, all connections agree",
    async (toClients, toServer, isEncrypted) => {
      const url = await newDatabase();
      const pooler = await startPooler(url, {
        pool_mode: "session",
        client_tls_sslmode: toClients,
        server_tls_sslmode: toServer,
      });
      await (await startWorking(pooler.through(url))).halt();
      expect(new Set(pooler.clientsUsedTls())).toEqual(new Set([isEncrypted]));
    },
  );

  test("channel binding that the pooler cannot give is refused with the remedy", async () => {
    const url = await newDatabase();
    const { through } = await startPooler(url, { pool_mode: "session", client_tls_sslmode: "require" });
    const env = { DATABASE_URL: `${through(url)}?channel_binding=require` };
    await expect(startHarness({ env })).rejects.toThrow("use the direct address, or channel_binding=prefer");
  });

  test("a tenant's database in transaction mode takes a move, requests and an update, and keeps nothing on its sessions", async () => {
    const harness = await startWorking(await newDatabase());
    const url = await newDatabase();
    await query(url, `alter database ${parseConnectionString(url).database} set intervalstyle = 'iso_8601'`);
    const { through } = await startPooler(url, {
      pool_mode: "transaction",
      default_pool_size: "4",
      server_round_robin: "1",
    });
    await harness.createTenant("Pooled");
    const [admin, caller] = [await harness.as(), await harness.as({ tenant: "Pooled" })];
    const run = async (text: string) => (await caller.api("/api/notes/sql", { body: { text } })).body;
    await run("insert into notes (text) values ('a')");
    const connections = "/api/portico/tenants/Pooled/connections";
    await admin.api(connections, {
      method: "PATCH",
      body: { strings: { Default: through(url) }, data: "move" },
    });
    await harness.settle();
    expect((await admin.api(connections)).body.moves).toMatchObject([{ error: null, copiedRows: 1 }]);

    const file =
      "set work_mem = '77MB'; update notes set text = 'b'; create index concurrently by_text on notes (text)";
    await harness.install(await sqlModule("notes", { version: "1.1.0", migrations: { "0002_x": file } }));
    await harness.settle();
    const read =
      "select text, '1 day'::interval as span, current_setting('work_mem') as memory, to_regclass('by_text')::text as index from notes";
    expect(await Promise.all(Array.from({ length: 40 }, () => run(read)))).toEqual(
      Array(40).fill([{ text: "b", span: "1 day", memory: "4MB", index: "by_text" }]),
    );
    await harness.halt();
  });
});
