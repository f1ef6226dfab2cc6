import { startProxy } from "../test-support/free-port";
import { makeModule } from "../test-support/make-module";
import { hasBroker, startBroker } from "../test-support/start-broker";
import { expect, query, test } from "./support/fixtures";
import * as ui from "./support/ui";

for (const transport of ["in process", "RabbitMQ"]) {
  test(`${transport}: 1,000 concurrent orders lower the stock by exactly 1,000, through a kill, duplicates and a broker restart`, async ({
    createPortal,
    postgres,
  }) => {
    test.skip(transport === "RabbitMQ" && !hasBroker, "RabbitMQ is not installed");
    test.setTimeout(400_000);
    const broker = transport === "RabbitMQ" ? await startBroker() : undefined;
    try {
      const [catalog, ordering] = [postgres.newDatabase(), postgres.newDatabase()];
      const portal = await (
        await createPortal({
          env: {
            ConnectionStrings__Catalog: catalog,
            ConnectionStrings__Ordering: ordering,
            PORTICO_BROKER_URL: broker?.url,
          },
        })
      ).start();
      await portal.cli("module", "install", "ordering");
      const api = await portal.client();
      const productId = (await api("/api/catalog/products", { name: "Desk", stockCount: 5000 })).body.id;
      // Keeps a copy of each event, to send them all a second time.
      await query(
        ordering,
        `create table public.copies as table mod_portico.outbox with no data;
         create function public.copy_row() returns trigger security definer language plpgsql as $$ begin insert into public.copies select new.*; return null; end $$;
         create trigger copied after insert on mod_portico.outbox for each row when (new.kind = 'event') execute function public.copy_row()`,
      );
      const committed = async () =>
        (await query(ordering, "select count(*)::int from mod_ordering.orders"))[0].count;
      const stock = async () =>
        (await query(catalog, "select stock_count from mod_catalog.products"))[0].stock_count;
      const placeAll = (count: number) =>
        Promise.allSettled(
          Array.from({ length: count }, () =>
            api("/api/ordering/orders", { customerName: "Ada", productId }),
          ),
        );

      const burst = placeAll(1000);
      await expect.poll(committed, { intervals: [10], timeout: 60_000 }).toBeGreaterThan(200);
      await portal.stop("SIGKILL");
      await burst;
      expect(await committed()).toBeLessThan(1000);
      await portal.start();
      const rest = placeAll(1000 - (await committed()));
      await broker?.kill();
      await rest;
      await broker?.start();
      for (let round = 0; round < 5; round++) await placeAll(1000 - (await committed()));
      expect(await committed()).toBe(1000);

      await query(
        ordering,
        "drop trigger copied on mod_portico.outbox; insert into mod_portico.outbox (id, tenant_id, kind, name, payload) select id, tenant_id, kind, name, payload from public.copies",
      );
      await portal.restart();
      const backlog = async () =>
        (await query(ordering, "select 1 from mod_portico.outbox")).length +
        (await api("/api/portico/deliveries")).body.total;
      await expect.poll(stock, { timeout: 150_000 }).toBeLessThanOrEqual(4000);
      await expect.poll(backlog, { timeout: 150_000 }).toBe(0);
      // This one travels behind all the duplicates.
      const marker = (await api("/api/catalog/products", { name: "Marker", stockCount: 1 })).body.id;
      await api("/api/ordering/orders", { customerName: "Last", productId: marker });
      await expect
        .poll(async () => (await api(`/api/catalog/products/${marker}`)).body.stockCount, {
          timeout: 150_000,
        })
        .toBe(0);
      await expect.poll(backlog, { timeout: 150_000 }).toBe(0);
      expect((await api(`/api/catalog/products/${productId}`)).body.stockCount).toBe(4000);
      await portal.stop();
    } finally {
      await broker?.stop();
    }
  });
}

test("orders, reports and the Events screen", async ({ page, createPortal, postgres }) => {
  const portal = await (
    await createPortal({ config: { events: { maxAttempts: 1, firstAttemptSeconds: 30 } } })
  ).start();
  await portal.cli("module", "install", "reports");
  const handler =
    '{ id: "mail", event: { id: "ordering.order-placed", payload: z.any() }, async run() { throw new Error("The printer is on fire"); } }';
  await portal.install(await makeModule({ id: "flaky", component: `eventHandlers: [${handler}]` }));
  const api = await portal.client();
  for (const [name, stockCount] of [
    ["Desk", 55],
    ["Whiteboard", 0],
  ])
    await api("/api/catalog/products", { name, stockCount });
  await ui.signIn(page, portal.url);

  await ui.follow(page, "Orders");
  for (const [customer, search] of [
    ["Ada", "des"],
    ["Grace", "white"],
  ]) {
    await ui.button(page, "New order").click();
    await page.getByLabel("Find a product").fill(search);
    await expect(page.getByLabel("Product", { exact: true })).not.toHaveValue("");
    if (customer === "Grace") {
      await expect(page.getByText("this will be a back order")).toBeVisible();
      await ui.checkScreen(page, "order-form");
    }
    await ui.submitDialog(page, "Place order", { "Customer name": customer });
    await expect(page.getByRole("link", { name: customer })).toBeVisible();
  }
  await ui.checkScreen(page, "orders");
  await ui.follow(page, "Products");
  await expect(page.getByRole("table")).toContainText(/Desk.*54.*Whiteboard.*On back order-1/);
  await ui.follow(page, "Orders");
  await page.getByRole("link", { name: "Ada" }).click();
  await expect(page.getByRole("heading", { name: "Order of Ada" })).toBeVisible();
  await ui.chooseFromMenu(page, "Actions for Ada", "Cancel order");
  await ui.submitDialog(page, "Cancel order");
  await expect(page.getByRole("region", { name: "History" })).toContainText(
    /Changed by admin@example.com.*StatePlacedCancelled/,
  );
  await ui.checkScreen(page, "order");
  await ui.follow(page, "Sales by product");
  await expect(page.getByRole("row", { name: "Desk 0 0 1 55" })).toBeVisible();
  await ui.checkScreen(page, "report");
  await ui.follow(page, "Dashboard");
  await expect(page.getByRole("table", { name: "Orders by state" })).toContainText(
    "Placed1Delivered0Cancelled1",
  );
  await ui.checkScreen(page, "dashboard");

  await ui.follow(page, "Events");
  await expect(page.getByText("The printer is on fire")).toHaveCount(2);
  await ui.checkScreen(page, "events");
  await ui.button(page, "Actions for ordering.order-placed").first().click();
  await page.getByRole("menuitem", { name: "Discard" }).click();
  await ui.submitDialog(page, "Discard");
  await expect(page.getByText("The printer is on fire")).toHaveCount(1);
  await portal.install(
    await makeModule({
      id: "flaky",
      version: "1.0.1",
      component: `eventHandlers: [${handler.replace("throw", "void")}]`,
    }),
  );
  await ui.button(page, "Replay all parked").click();
  await expect(page.getByText("Everything has been delivered.")).toBeVisible();

  await portal.cli("tenant", "create", "Split");
  await portal.cli("tenant", "connection", "set", "Split", postgres.newDatabase(), "--database", "Ordering");
  await page.request.post(`${portal.url}/api/portico/tenants/split/visit`);
  await ui.open(page, `${portal.url}/m/reports`);
  await expect(
    page.getByText('"Catalog" and "Ordering" keep their data in different databases here'),
  ).toBeVisible();
});

test("a contract is served by one process and called from another, as the tenant", async ({
  createPortal,
}) => {
  const env = { PORTICO_INTEGRATION_KEY: "a key that both portals have" };
  const provider = await (
    await createPortal({ env, config: { integration: { serve: ["catalog.products"] } } })
  ).start();
  const proxy = await startProxy(provider.url);
  const consumer = await (
    await createPortal({
      env,
      config: { integration: { remote: { "catalog.products": { url: proxy.url, timeoutSeconds: 3 } } } },
    })
  ).start();
  await provider.cli("module", "install", "catalog");
  await consumer.cli("module", "install", "ordering");
  for (const portal of [provider, consumer]) await portal.cli("tenant", "create", "Acme");
  const [there, here, hostHere] = [
    await provider.client("Acme"),
    await consumer.client("Acme"),
    await consumer.client(),
  ];
  const productId = (await there("/api/catalog/products", { name: "Far desk" })).body.id;
  const order = (caller = here) => caller("/api/ordering/orders", { customerName: "Ada", productId });
  for (const _ of [1, 2, 3]) expect((await order()).body.productName).toBe("Far desk");
  expect((await order(hostHere)).status).toBe(400);
  const stranger = await fetch(`${provider.url}/_integration/catalog.products/search`, {
    method: "POST",
    headers: { authorization: `Bearer ${there.token}` },
  });
  expect(stranger.status).toBe(401);

  // One call for the page, and none for the next, which the cache answers.
  const before = proxy.sent().split("/byIds").length;
  for (const _ of [1, 2])
    expect((await here("/api/ordering/orders")).body.items.map(({ productName }) => productName)).toEqual(
      Array(3).fill("Far desk"),
    );
  expect(proxy.sent().split("/byIds").length - before).toBe(1);

  proxy.set("stalled");
  expect((await order()).body).toMatchObject({
    status: 503,
    detail: expect.stringContaining('"catalog.products" did not answer within 3 s'),
  });
  proxy.close();
  expect((await order()).body.detail).toContain("cannot be reached");
});
