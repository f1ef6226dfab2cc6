import { rm } from "node:fs/promises";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { getter, makeModule, sqlModule } from "../../../test-support/make-module";
import { query, sharedHarness, startHarness, startTrace } from "../../../test-support/start-harness";
import { listInstalled } from "./installed-modules";

const rowOf = async (harness, id) =>
  (await listInstalled(harness.portal.host.db)).find((row) => row.id === id);

const traced = (
  name: string,
  dependsOn = [],
) => `sdk.defineComponent({ id: "${name.split("/")[1]}", dependsOn: ${JSON.stringify(dependsOn)},
  configureServices() { trace("configure ${name}"); },
  onApplicationInitialization() { trace("start ${name}"); },
  onApplicationShutdown() { trace("stop ${name}"); } })`;

describe("a start", () => {
  test("configures every component, then initialises each, and stops them in reverse", async () => {
    const harness = await startHarness();
    await harness.install(
      await makeModule({
        id: "zed",
        source: `export const b = ${traced("zed/b", ["a"])}, a = ${traced("zed/a")};`,
      }),
    );
    await harness.install(
      await makeModule({ id: "abe", source: `export const c = ${traced("abe/c", ["zed/b"])};` }),
    );
    await harness.halt();
    const trace = startTrace();
    await harness.restart();
    await harness.halt();
    const order = ["zed/a", "zed/b", "abe/c"];
    expect(trace).toEqual([
      ...order.map((id) => `configure ${id}`),
      ...order.map((id) => `start ${id}`),
      ...order.toReversed().map((id) => `stop ${id}`),
    ]);
  });

  test("marks what throws or hangs as Error, lets dependents wait, and runs the rest", async () => {
    const harness = await startHarness({ config: { modules: { loadTimeoutSeconds: 1 } } });
    const later = (code: string) => `if (globalThis.moduleTrace?.includes("break")) { ${code} }`;
    startTrace();
    await harness.install(
      await makeModule({
        id: "throws",
        component: `configureServices() { ${later('throw new Error("boom")')} }`,
      }),
    );
    await harness.install(
      await makeModule({
        id: "hangs",
        component: `async onApplicationInitialization() { ${later("await new Promise(() => {})")} }`,
      }),
    );
    await harness.install(await makeModule({ id: "spins", source: later("for (;;);"), component: "" }));
    await harness.install(await makeModule({ id: "needy", component: 'dependsOn: ["hangs/core"]' }));
    await harness.install(await makeModule({ id: "sound" }));
    startTrace().push("break");
    await harness.restart();
    expect(await rowOf(harness, "throws")).toMatchObject({
      state: "Error",
      reason: 'Component "throws/core" 1.0.0 failed in configureServices: boom (src/index.tsx:5)',
    });
    expect((await rowOf(harness, "hangs")).reason).toContain(
      "onApplicationInitialization: It did not finish within 1 s",
    );
    expect((await rowOf(harness, "spins")).reason).toContain("failed to load: It did not finish within 1 s");
    expect(await rowOf(harness, "needy")).toMatchObject({ state: "Ready", waitingFor: ["hangs"] });
    expect([...harness.portal.modules.current.modules.keys()]).toEqual([
      "portico",
      "identity",
      "email",
      "tenancy",
      "sound",
    ]);

    startTrace();
    await harness.operate({ kind: "repair", moduleId: "hangs" });
    expect(harness.portal.modules.current.modules.has("needy")).toBe(true);
    expect((await rowOf(harness, "needy")).waitingFor).toEqual([]);
  });

  test("seeds system modules, and skips what is disabled, incompatible or missing", async () => {
    const harness = await startHarness();
    for (const id of ["off", "old", "lost"])
      await harness.install(await makeModule({ id, source: `trace("${id}");`, component: "" }));
    await harness.operate({ kind: "disable", moduleId: "off" });
    await harness.halt();
    await rm(join(harness.folder, ".portico/modules/lost"), { recursive: true });
    await query(
      harness.databaseUrl,
      `delete from "Sys_Modules" where id = 'tenancy'; update "Sys_Modules" set version = '0.0.1' where id = 'identity';
       update "Sys_Modules" set manifest = manifest || '{"portal": "<0.0.9"}' where id = 'old'`,
    );
    const trace = startTrace();
    await harness.restart();
    const { version } = await rowOf(harness, "portico");
    expect(
      (await listInstalled(harness.portal.host.db)).map((row) => [
        row.id,
        row.state,
        row.isSystem && row.version,
      ]),
    ).toEqual([
      ["email", "Ready", version],
      ["identity", "Ready", version],
      ["lost", "MissingFiles", false],
      ["off", "Ready", false],
      ["old", "Incompatible", false],
      ["portico", "Ready", version],
      ["tenancy", "Ready", version],
    ]);
    expect(trace).toEqual([]);
  });

  test("a second node fetches the modules itself, follows operations, and restores files that a peer still serves", async () => {
    const first = await startHarness({ env: { PORTICO_SECRET: "shared" } });
    await first.install(await makeModule({ id: "demo" }));
    const second = await startHarness({ env: { PORTICO_SECRET: "shared", DATABASE_URL: first.databaseUrl } });
    const versions = () =>
      [first, second].map(({ portal }) => portal.modules.current.modules.get("demo")?.manifest.version);
    expect(versions()).toEqual(["1.0.0", "1.0.0"]);
    await first.install(await makeModule({ id: "demo", version: "1.1.0" }));
    await expect.poll(versions).toEqual(["1.1.0", "1.1.0"]);
    await expect
      .poll(() => query(first.databaseUrl, `select 1 from "Sys_Nodes" where modules ->> 'demo' = '1.1.0'`))
      .toHaveLength(2);
    await rm(join(second.folder, ".portico/modules/demo/1.1.0/manifest.json"));
    await second.restart();
    expect(versions()).toEqual(["1.1.0", "1.1.0"]);
  });
});

describe("a running portal", () => {
  const shared = sharedHarness();

  test("a request keeps the version that it began with, which shuts down only afterwards", async () => {
    const { harness, admin } = shared;
    const version = (number: string) =>
      makeModule({
        id: "slow",
        version: number,
        component: `onApplicationShutdown() { trace("stop ${number}"); },
          apis: [${getter("/version", `async () => { trace("asked"); await globalThis.gate; return "${number}"; }`)}]`,
      });
    await harness.install(await version("1.0.0"));
    const next = await version("2.0.0");
    const trace = startTrace();
    let open: (value?: unknown) => void;
    Reflect.set(globalThis, "gate", new Promise((resolve) => (open = resolve)));
    const pending = admin.api("/api/slow/version");
    await expect.poll(() => trace).toEqual(["asked"]);
    await harness.install(next);
    expect(trace).toEqual(["asked"]);
    open();
    expect([(await pending).body, (await admin.api("/api/slow/version")).body]).toEqual(["1.0.0", "2.0.0"]);
    await expect.poll(() => trace).toContain("stop 1.0.0");
  });

  test("a module replaces a service, disabling it brings the earlier back, and each is disposed with its module", async () => {
    const { harness, admin } = shared;
    const token = 'const token = sdk.defineToken("base.greeting");';
    const lookup = 'async (_, { services }) => services.get(token.keyed("en")).text';
    await harness.install(
      await makeModule({
        id: "base",
        source: `${token} export const found = sdk.defineService({ token, keys: ["en"], lifetime: "singleton", create: () => ({ text: "hello" }) });`,
        component: `apis: [${getter("/greeting", lookup)}]`,
        files: {
          "src/actions.ts": `"use server"; import * as sdk from "portico-portal/sdk"; import { z } from "zod"; ${token}
            export const greet = sdk.defineAction({ permission: "signed-in", input: z.object({}), run: ${lookup} });`,
        },
      }),
    );
    const greetings = async () => [
      (await admin.api("/api/base/greeting")).body,
      await admin.act("base", "greet"),
    ];
    await harness.install(
      await makeModule({
        id: "addon",
        source: token,
        component: `dependsOn: ["base/core"], configureServices({ services }) { services.addInstance(token.keyed("en"), { text: "hi", dispose: () => trace("disposed") }); }`,
      }),
    );
    expect(await greetings()).toEqual(["hi", { ok: true, data: "hi" }]);
    const trace = startTrace();
    await harness.operate({ kind: "disable", moduleId: "addon" });
    expect(await greetings()).toEqual(["hello", { ok: true, data: "hello" }]);
    await expect.poll(() => trace).toEqual(["disposed"]);
  });

  test.each([
    [
      "cycle",
      { source: `export const a = ${traced("cycle/a", ["b"])}, b = ${traced("cycle/b", ["a"])};` },
      "cycle/a → cycle/b → cycle/a",
    ],
    ["dangling", { component: 'dependsOn: ["nothing"]' }, '"dangling/nothing", which does not exist'],
    ["open-page", { component: 'pages: { "/": { component: () => null } }' }, "does not say who may use it"],
    [
      "foreign",
      { component: 'permissions: [sdk.definePermission("catalog.x", "X")]' },
      'must start with "foreign."',
    ],
    [
      "twice",
      { component: 'menus: [{ id: "a", title: "A" }, { id: "a", title: "B" }]' },
      'The menu "a" is declared twice',
    ],
    ["empty", { source: "export const nothing = 1;" }, "exports no component"],
  ])("installing %s fails, and leaves it as Error with the reason", async (id, spec, reason) => {
    await expect(shared.harness.install(await makeModule({ id, ...spec }))).rejects.toThrow(reason);
    expect(await rowOf(shared.harness, id)).toMatchObject({
      state: "Error",
      reason: expect.stringContaining(reason),
    });
    await shared.harness.install(await makeModule({ id }));
    expect((await rowOf(shared.harness, id)).state).toBe("Ready");
  });

  test("a package for another portal, or other bytes under a known version, changes nothing", async () => {
    const { harness } = shared;
    await harness.install(await makeModule({ id: "fixed" }));
    const before = await harness.portal.features.marketplace.marketplace.inventory();
    await expect(
      harness.install(await makeModule({ id: "fixed", version: "2.0.0", manifest: { portal: "^99" } })),
    ).rejects.toThrow("needs Portico ^99");
    await expect(harness.install(await makeModule({ id: "fixed", component: "menus: []" }))).rejects.toThrow(
      "with other contents",
    );
    await harness.install(await makeModule({ id: "fixed" }));
    expect(await harness.portal.features.marketplace.marketplace.inventory()).toEqual(before);
  });

  test("operations that would break something are refused with the remedy", async () => {
    const { harness } = shared;
    const { packages } = harness.portal;
    for (const version of ["1.0.0", "1.3.0", "2.0.0"])
      await packages.add(await makeModule({ id: "lower", version }), "upload");
    await harness.install(await makeModule({ id: "upper", manifest: { dependencies: { lower: "^1" } } }));
    expect((await rowOf(harness, "lower")).version).toBe("1.3.0");
    const refusal = (request) => harness.operate(request).catch((error) => error.message);
    expect(await refusal({ kind: "update", moduleId: "lower" })).toContain('"upper" 1.0.0 needs "lower" ^1');
    expect(await refusal({ kind: "install", moduleId: "lower", version: "1.0.0" })).toContain(
      "allow a downgrade",
    );
    expect(
      await refusal({ kind: "install", moduleId: "lower", version: "1.0.0", allowDowngrade: true }),
    ).toContain("--allow-unsigned");
    expect(await refusal({ kind: "uninstall", moduleId: "lower" })).toContain('needed by "upper"');
    expect(await refusal({ kind: "disable", moduleId: "lower" })).toContain('"upper" would stop');
    expect(await refusal({ kind: "purge", moduleId: "lower", confirmation: "lower" })).toContain(
      "still installed",
    );
    for (const kind of ["disable", "uninstall"])
      expect(await refusal({ kind, moduleId: "identity" })).toContain("system module");
    for (const moduleId of ["upper", "lower"]) await harness.operate({ kind: "disable", moduleId });
    expect(await refusal({ kind: "enable", moduleId: "upper" })).toBe(
      'Cannot enable "upper": it needs "lower", which is disabled. Enable lower first.',
    );
  });

  test("data outlives uninstalling", async () => {
    const { harness, admin } = shared;
    await harness.install(await sqlModule("keeper"));
    await admin.api("/api/keeper/sql", {
      body: { text: "insert into mod_keeper.notes (text) values ('kept')" },
    });
    await harness.operate({ kind: "uninstall", moduleId: "keeper" });
    await harness.install("keeper");
    expect((await admin.api("/api/keeper/sql?text=select text from mod_keeper.notes")).body).toEqual([
      { text: "kept" },
    ]);
  });
});
