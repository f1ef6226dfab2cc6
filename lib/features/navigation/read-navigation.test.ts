import { expect, test } from "vitest";
import { makeModule } from "../../../test-support/make-module";
import { query, startHarness, startTrace } from "../../../test-support/start-harness";
import { readNavigation } from "./read-navigation";

const shop = (version: string, menus: string, rest = "") =>
  makeModule({
    id: "shop",
    version,
    source: 'const sell = sdk.definePermission("shop.sell", "Sell");',
    component: `permissions: [sell], get menus() { trace("menus"); return [${menus}]; }, ${rest}`,
  });

const outline = (items) =>
  items.map(({ title, isActive, children }) =>
    children.length > 0 ? { [title]: outline(children) } : isActive ? `*${title}` : title,
  );

test("menus are projected for this host, replaced at an update, and filtered for the reader", async () => {
  const harness = await startHarness({ config: { hostId: "office" } });
  await harness.createTenant("Acme");
  const navigation = async (options, path = "/m/shop/sales/7") => {
    const principal = await harness.portal.features.auth.authenticator.forApi(
      new Headers({ authorization: `Bearer ${(await harness.as(options)).token}` }),
    );
    return outline(await readNavigation(harness.portal.host.db, principal, path));
  };
  const ids = async () =>
    (
      await query(harness.databaseUrl, `select id from "Sys_Menus" where "moduleId" = 'shop' order by id`)
    ).map(({ id }) => id);
  await harness.install(
    await shop(
      "1.0.0",
      `{ id: "group", title: "Shop" },
       { id: "sales", title: "Sales", path: "/sales", parent: "group", order: 2, permission: sell },
       { id: "home", title: "Overview", path: "/", parent: "group", order: 1, permission: sell },
       { id: "ours", title: "Ours", path: "/ours", hosts: ["office"], side: "tenant", order: 5 },
       { id: "theirs", title: "Theirs", path: "/theirs", hosts: ["admin"] }`,
    ),
  );
  expect(await ids()).toEqual(["shop.group", "shop.home", "shop.ours", "shop.sales"]);
  const trace = startTrace();
  expect(await navigation({ permissions: ["shop.sell"] })).toEqual([
    "Dashboard",
    { Shop: ["Overview", "*Sales"] },
  ]);
  expect(await navigation({ permissions: [], tenant: "Acme" }, "/")).toEqual(["*Dashboard", "Ours"]);
  expect(JSON.stringify(await navigation({ tenant: "Acme" }))).not.toMatch(/Modules|Tenants|Databases/);
  expect(trace).toEqual([]);

  const admin = await harness.as();
  await admin.api("/api/portico/tenants/acme/modules/shop", { method: "PUT", body: { isEnabled: false } });
  expect(await navigation({ permissions: ["shop.sell"], tenant: "Acme" })).toEqual(["Dashboard"]);

  const renamed = '{ id: "home", title: "Start", path: "/" }';
  await expect(
    harness.install(await shop("1.1.0", renamed, 'onApplicationInitialization() { throw new Error("no"); }')),
  ).rejects.toThrow("no");
  expect(await ids()).toHaveLength(4);
  await harness.install(await shop("1.2.0", renamed));
  expect([await ids(), await navigation({ permissions: [] })]).toEqual([
    ["shop.home"],
    ["Dashboard", "*Start"],
  ]);
});
