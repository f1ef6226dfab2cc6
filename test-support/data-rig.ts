import { afterAll, beforeAll } from "vitest";
import { errorCode } from "../lib/foundation/base/describe-error";
import type { Caller } from "../lib/testing";
import { Harness, type HarnessOptions } from "../lib/testing/harness";
import { openTestServer, type TestServer } from "../lib/testing/test-server";
import { sqlModule } from "./make-module";
import { query } from "./start-harness";

/** The two kinds of user that a connection string can name, and that the portal treats differently. */
export const databaseUsers = ["a superuser", "an ordinary user"] as const;

export const maintenanceUrl = (url: string) => url.replace(/\/\w+\?/, "/postgres?");

/** The same database, for a user that is made if need be. */
export async function asUser(url: string, user: string, attributes = "createdb") {
  await query(maintenanceUrl(url), `create role ${user} login password 'secret' ${attributes}`).catch(
    (error) => {
      if (!["42710", "23505"].includes(errorCode(error))) throw error;
    },
  );
  return url.replace(/\/\/[^@]+@/, `//${user}:secret@`);
}

/** A portal for a block of tests, with the tenants Acme and Beta, whose modules run whatever SQL they are sent. */
export function dataRig(user: (typeof databaseUsers)[number] = "a superuser", options: HarnessOptions = {}) {
  let server: TestServer;
  const superuserUrls = new Map<string, string>();
  const callers = new Map<string, Promise<Caller>>();
  const rig = {
    harness: undefined as Harness,
    admin: undefined as Caller,
    async newDatabase() {
      const url = server.newDatabase();
      const given = user === "a superuser" ? url : await asUser(url, "portico_test_owner");
      superuserUrls.set(given, url);
      return given;
    },
    /** As a superuser, past the portal and every policy. */
    direct: (text: string, url = rig.harness.databaseUrl) => query(superuserUrls.get(url), text),
    /** The SQL of each version is added to that of the versions before it. */
    async release(id: string, version: string, migrations: Record<string, string> = {}, spec = {}) {
      await rig.harness.install(await sqlModule(id, { version, migrations, ...spec }));
      await rig.harness.settle();
    },
    async call(tenant: string, module: string, text: string) {
      if (!callers.has(tenant)) callers.set(tenant, rig.harness.as({ tenant }));
      return (await callers.get(tenant)).api(`/api/${module}/sql`, { body: { text } });
    },
    async run(tenant: string, module: string, text: string) {
      const { status, body } = await rig.call(tenant, module, text);
      if (status !== 200)
        throw new Error(`${status} for ${text}: ${body.detail}\n${rig.harness.logged.at(-1)}`);
      return body;
    },
    /** Gives each of the two tenants a note with its own name. */
    async fill(module: string) {
      for (const tenant of ["Acme", "Beta"])
        await rig.run(tenant, module, `insert into notes (text) values ('${tenant}')`);
    },
    async seenBy(tenant: string, module: string, table = "notes") {
      return (await rig.run(tenant, module, `select text from ${table} order by 1`)).map(({ text }) => text);
    },
    connect: (tenant: string, strings: Record<string, string | null>, more = {}) =>
      rig.admin.api(`/api/portico/tenants/${tenant}/connections`, {
        method: "PATCH",
        body: { strings, data: "move", ...more },
      }),
    async lastMove(tenant: string) {
      return (await rig.admin.api(`/api/portico/tenants/${tenant}/connections`)).body.moves[0];
    },
    async move(tenant: string, Default: string | null, more = {}) {
      const { status, body } = await rig.connect(tenant, { Default }, more);
      if (status !== 200) throw new Error(body.detail);
      await rig.harness.settle();
      return rig.lastMove(tenant);
    },
    async databases() {
      return (await rig.admin.api("/api/portico/migrations?limit=500")).body;
    },
    async purge(id: string) {
      await rig.harness.operate({ kind: "uninstall", moduleId: id });
      await rig.harness.operate({ kind: "purge", moduleId: id, confirmation: id });
    },
  };
  beforeAll(async () => {
    server = await openTestServer();
    rig.harness = await Harness.start({
      ...options,
      env: { DATABASE_URL: await rig.newDatabase(), ...options.env },
    });
    rig.admin = await rig.harness.as();
    for (const name of ["Acme", "Beta"]) await rig.harness.createTenant(name);
  });
  afterAll(async () => {
    await rig.harness?.stop();
    await server.stop();
  });
  return rig;
}
