import { makeModule, tenantTableSql } from "../../test-support/make-module";

/** A resource with 1.0 (deprecated), 2.0 and 2.1, and a version-neutral endpoint. */
export function versionedModule() {
  return makeModule({
    id: "things",
    source: `
      const database = sdk.defineDatabase({ moduleId: "things" });
      const manage = sdk.definePermission("things.manage", "Manage things");
      const get = (path, run, input = z.object({}), output = z.any()) => sdk.defineEndpoint({ method: "GET", path, permission: "signed-in", input, output, run });
      const version = get("/things", async (_input, _context, { apiVersion }) => ({ apiVersion }));
      const extra = get("/things/extra", async () => "extra");
      const tree = z.object({ name: z.string(), get children() { return z.array(tree); } });
      const create = sdk.defineEndpoint({ method: "POST", path: "/things", permission: manage, status: 201, output: z.any(),
        input: z.object({ name: z.string(), size: z.number().default(1), tree: tree.optional(), anything: z.unknown().optional() }),
        run: async ({ name, size }, { services }) => (await services.get(database).execute(sql\`insert into mod_things.things (name, size) values (\${name}, \${size}) returning id, name\`))[0] });`,
    component: `database, permissions: [manage], apis: [
      sdk.defineApi({ version: "1.0", deprecated: "2026-01-01", sunset: "2031-06-30", endpoints: { version, create } }),
      sdk.defineApi({ version: "2.0", endpoints: { version, extra, tree: get("/trees", async () => ({ name: "a", children: [], hidden: 1 }), z.object({}), tree) } }),
      sdk.defineApi({ version: "2.1", endpoints: { version } }),
      sdk.defineApi({ version: "neutral", endpoints: { ping: get("/ping", async () => "pong"), crash: get("/crash", async () => { throw new Error("internal secret"); }) } })]`,
    files: {
      "migrations/0001.sql": tenantTableSql(
        "things",
        "id serial, name text unique check (name <> 'no'), size int",
      ),
    },
  });
}
