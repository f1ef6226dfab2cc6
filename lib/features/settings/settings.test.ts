import { expect, test } from "vitest";
import { getter, makeModule } from "../../../test-support/make-module";
import { query, startHarness } from "../../../test-support/start-harness";

test("a tenant's settings override the host's defaults field by field, and secrets are never shown", async () => {
  const harness = await startHarness();
  const source = `const settings = sdk.defineSettings({ id: "shop.settings", title: "Shop", secrets: ["apiKey"],
    schema: z.object({ pageSize: z.int().max(99).default(10), isOpen: z.boolean().default(true), apiKey: z.string().optional() }) });`;
  await harness.install(
    await makeModule({
      id: "shop",
      source,
      component: `settings: [settings], apis: [${getter("/values", "(_, { services }) => services.get(settings)()")}]`,
    }),
  );
  await harness.createTenant("Acme");
  const [host, acme, weak] = [
    await harness.as(),
    await harness.as({ tenant: "Acme" }),
    await harness.as({ permissions: [] }),
  ];
  const save = (caller, values, version?: number) =>
    caller.api("/api/portico/settings/shop.settings", { method: "PATCH", body: { values, version } });
  const valuesOf = async (caller) => (await caller.api("/api/shop/values")).body;

  expect(await valuesOf(acme)).toEqual({ pageSize: 10, isOpen: true });
  await save(host, { pageSize: "20", apiKey: "host secret" });
  await save(acme, { isOpen: false });
  expect([await valuesOf(host), await valuesOf(acme)]).toEqual(
    [true, false].map((isOpen) => ({ pageSize: 20, isOpen, apiKey: "host secret" })),
  );
  await save(host, { pageSize: "", apiKey: "" });
  expect(await valuesOf(acme)).toEqual({ pageSize: 10, isOpen: false, apiKey: "host secret" });

  expect((await save(acme, { pageSize: 100 })).body.errors).toEqual({
    "values.pageSize": ["This must be at most 99."],
  });
  expect([
    (await save(acme, { typo: 1 })).status,
    (await save(acme, {}, 0)).status,
    (await save(weak, {})).status,
  ]).toEqual([400, 409, 403]);
  const shown = await Promise.all(
    [host, acme].map(async (caller) => (await caller.api("/api/portico/settings/shop.settings")).body),
  );
  expect(JSON.stringify(shown)).not.toMatch(/host secret|sealed/);
  expect(JSON.stringify(await query(harness.databaseUrl, 'select * from "Sys_Settings"'))).not.toContain(
    "host secret",
  );
});
