import { beforeAll, expect, test } from "vitest";
import { makeModule } from "../../../test-support/make-module";
import { query, sharedHarness, startHarness } from "../../../test-support/start-harness";
import { readNavigation } from "../navigation/read-navigation";

const shared = sharedHarness({ env: { PORTICO_SECRET: "shared" } });
const manage = (path: string, body?: object, method?: string) =>
  shared.admin.api(`/api/portico${path}`, { body, method });

async function onPlan(name: string, plan: object) {
  expect((await manage("/plans", { name, ...plan })).body).toMatchObject({ name });
  await manage("/tenants", { name, plan: name.toUpperCase() });
  return shared.harness.as({ tenant: name });
}

beforeAll(async () => {
  await shared.harness.install("modules/catalog");
  await shared.harness.install("ordering");
  await shared.harness.install(
    await makeModule({
      id: "extras",
      source: `import { charts, support } from "./features";
        const endpoint = (path, feature) => sdk.defineEndpoint({ method: "GET", path, permission: "signed-in", feature, input: z.object({}), output: z.any(),
          run: async (_, { services }) => [services.get(sdk.tenantPlan).get(charts), services.get(sdk.tenantPlan).get(support)] });`,
      component: `planFeatures: [charts, support],
        menus: [{ id: "charts", title: "Charts", path: "/", feature: charts }, { id: "phone", title: "Phone", path: "/phone", feature: support.atLeast("phone") }],
        apis: [sdk.defineApi({ version: "1.0", endpoints: { all: endpoint("/all"), charts: endpoint("/charts", charts), email: endpoint("/email", support.atLeast("email")) } })]`,
      files: {
        "src/features.ts": `import { definePlanFeature } from "portico-portal/sdk";
          export const charts = definePlanFeature({ id: "extras.charts", title: "Charts", default: false });
          export const support = definePlanFeature({ id: "extras.support", title: "Support", choices: ["none", "email", "phone"], default: "email" });`,
        "src/actions.ts": `"use server"; import { defineAction } from "portico-portal/sdk"; import { z } from "zod"; import { charts } from "./features";
          export const draw = defineAction({ permission: "signed-in", feature: charts, input: z.object({}), run: async () => 1 });`,
      },
    }),
  );
});

async function extrasOf(caller) {
  const { db, features } = shared.harness.portal;
  const principal = await features.auth.authenticator.forApi(
    new Headers({ authorization: `Bearer ${caller.token}` }),
  );
  return {
    values: (await caller.api("/api/extras/all")).body,
    statuses: [
      (await caller.api("/api/extras/charts")).status,
      (await caller.api("/api/extras/email")).status,
    ],
    action: (await caller.act("extras", "draw")).code,
    menus: (await readNavigation(db, principal, "/"))
      .filter(({ id }) => id.startsWith("extras"))
      .map(({ title }) => title),
  };
}

test("a tenant on no plan has everything, and a plan's features guard endpoints, actions and menus", async () => {
  await shared.harness.createTenant("Old");
  expect(await extrasOf(await shared.harness.as({ tenant: "Old" }))).toEqual({
    values: [true, "phone"],
    statuses: [200, 200],
    action: undefined,
    menus: ["Charts", "Phone"],
  });
  const caller = await onPlan("Basic", {});
  expect(await extrasOf(caller)).toEqual({
    values: [false, "email"],
    statuses: [403, 200],
    action: "FeatureNotInPlan",
    menus: [],
  });
  await manage(
    "/plans/basic",
    { name: "Basic", entitlements: { "extras.charts": true, "extras.support": "none" } },
    "PUT",
  );
  expect(await extrasOf(caller)).toMatchObject({ statuses: [200, 403], menus: ["Charts"] });
});

test("of 50 that race for the last place on two nodes, one wins, and lowering the limit deletes nothing", async () => {
  const caller = await onPlan("Racing", { entitlements: { "catalog.products": 3, "identity.users": "3" } });
  const second = await startHarness({
    env: { DATABASE_URL: shared.harness.databaseUrl, PORTICO_SECRET: "shared" },
  });
  const headers = { authorization: `Bearer ${caller.token}` };
  const nodes = [caller, await second.as()];
  const race = async (count: number, path: string, bodyOf) =>
    (
      await Promise.all(
        Array.from({ length: count }, (_, index) =>
          nodes[index % 2].api(path, { body: bodyOf(index), headers }),
        ),
      )
    ).sort((a, b) => a.status - b.status);
  await race(2, "/api/catalog/products", () => ({ name: "Early" }));
  const products = await race(50, "/api/catalog/products", () => ({ name: "Last" }));
  expect(products.map(({ status }) => status)).toEqual([201, ...Array(49).fill(409)]);
  expect(products[1].body).toMatchObject({
    code: "LimitReached",
    detail: expect.stringContaining('"Products" is 3'),
  });
  const users = await race(50, "/api/portico/users", (index) => ({
    name: "Last",
    email: `${index}@example.com`,
    roleIds: [],
  }));
  expect(users.map(({ status }) => status)).toEqual([201, ...Array(49).fill(409)]);

  await manage("/plans/racing", { name: "Racing", entitlements: { "catalog.products": 1 } }, "PUT");
  const { entitlements } = (await caller.api("/api/portico/plan")).body;
  expect(
    entitlements
      .filter(({ kind }) => kind === "limit")
      .map(({ key, used, value }) => [key, used, value])
      .sort(),
  ).toEqual([
    ["catalog.products", 3, 1],
    ["identity.users", 3, null],
  ]);
  const { id } = products[0].body;
  expect(
    (
      await caller.api(`/api/catalog/products/${id}?api-version=2.0`, {
        method: "PUT",
        body: { name: "Kept", stockCount: 1 },
      })
    ).body,
  ).toMatchObject({ name: "Kept" });
});

test("a plan's modules hold for one that is installed later, and an override ends at its time", async () => {
  const caller = await onPlan("Small", { modules: ["catalog"], entitlements: { "catalog.products": 0 } });
  expect((await caller.act("catalog", "addSampleProducts")).code).toBe("LimitReached");
  await shared.harness.install(await makeModule({ id: "later" }));
  expect((await manage("/tenants/small")).body.disabledModules).toEqual(["extras", "later", "ordering"]);
  const state = async () => [
    (await caller.api("/api/ordering/orders")).status,
    (await caller.api("/api/catalog/products", { body: { name: "One" } })).status,
  ];
  await manage(
    "/tenants/small/overrides/module:ordering",
    { entitlement: true, endsAt: "2999-01-01" },
    "PUT",
  );
  await manage(
    "/tenants/small/overrides/catalog.products",
    { entitlement: "unlimited", endsAt: "2999-01-01T10:00:00+02:00" },
    "PUT",
  );
  expect(await state()).toEqual([200, 201]);
  const clerk = await shared.harness.as({ permissions: ["tenancy.tenants.manage"] });
  const switchOn = async (id: string) =>
    (
      await clerk.api(`/api/portico/tenants/small/modules/${id}`, {
        method: "PUT",
        body: { isEnabled: true },
      })
    ).status;
  expect([await switchOn("later"), await switchOn("ordering")]).toEqual([403, 204]);
  await query(
    shared.harness.databaseUrl,
    'update "Sys_TenantOverrides" set "endsAt" = now() where "endsAt" is not null',
  );
  await expect.poll(state).toEqual([404, 409]);
  const trail = (await manage("/audit?search=small")).body.items.map(({ action, details }) => [
    action,
    details?.key,
  ]);
  expect(trail).toEqual(
    expect.arrayContaining([
      ["setOverride", "catalog.products"],
      ["endOverride", "catalog.products"],
      ["createPlan", undefined],
    ]),
  );

  expect((await manage("/plans/small", undefined, "DELETE")).body.code).toBe("PlanInUse");
  await manage("/tenants/small/plan", { plan: null }, "PUT");
  expect([await state(), (await manage("/plans/small", undefined, "DELETE")).status]).toEqual([
    [200, 201],
    204,
  ]);
});

test.each([
  [{ entitlements: { "catalog.products": -1 } }, "entitlements.catalog.products", "whole number"],
  [{ entitlements: { "catalog.products": "1,5" } }, "entitlements.catalog.products", "whole number"],
  [{ entitlements: { "share:jobs": 0 } }, "entitlements.share:jobs", "from 1"],
  [{ entitlements: { "extras.support": "gold" } }, "entitlements.extras.support", "none, email, phone"],
  [{ entitlements: { "catalog.prodcts": 1 } }, "entitlements.catalog.prodcts", "No running module"],
  [{ modules: ["ordering"] }, "modules", "Ordering needs Catalog"],
])("the plan %j is refused at its field", async (plan, field, message) => {
  expect((await manage("/plans", { name: "Bad", ...plan })).body.errors).toEqual({
    [field]: [expect.stringContaining(message)],
  });
});
