import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { expect } from "@playwright/test";
import { startEmbeddedPostgres } from "../../lib/foundation/data/embedded/embedded-postgres";
import { embeddedString } from "../../lib/foundation/data/host-strings";
import { startProxy } from "../../test-support/free-port";
import { hasBroker, startBroker } from "../../test-support/start-broker";
import { query } from "./fixtures";
import { PortalProcess } from "./portal-process";

const startingStock = 1_000_000;
const maxOrders = 50_000;

/** Two nodes under load, on a PostgreSQL and a broker of their own, with three tenants whose books are kept. */
export async function startFaultRig(random: () => number) {
  const folder = await mkdtemp(join(tmpdir(), "portico-faults-"));
  let postgres = await startEmbeddedPostgres(folder);
  const broker = hasBroker ? await startBroker() : undefined;
  const urlOf = (database: string) => embeddedString({ ...postgres.target, database });
  const config = {
    pool: { answerSeconds: 5 },
    events: { sweepSeconds: 5, retrySeconds: 0.2 },
    migrations: { tries: 50, minWaitSeconds: 0.5, maxWaitSeconds: 1 },
  };
  const nodes: PortalProcess[] = [];
  for (const index of [0, 1]) {
    const env = {
      DATABASE_URL: `${urlOf("host")}&application_name=node${index}`,
      PORTICO_SECRET: "shared",
      PORTICO_BROKER_URL: broker?.url,
    };
    nodes.push(await (await PortalProcess.create({ env, config })).start());
  }
  await nodes[0].cli("module", "install", "ordering");
  const proxy = await startProxy(urlOf("remote"));
  const { token } = await nodes[0].client();
  const admin = (...args: Parameters<ReturnType<PortalProcess["clientFor"]>>) =>
    nodes[0]
      .clientFor(token)(...args)
      .catch(() => nodes[1].clientFor(token)(...args));

  const tenants = await Promise.all(
    ["shared", "mover", "remote"].map(async (name) => {
      await admin("/api/portico/tenants", { name });
      if (name === "remote") await nodes[0].cli("tenant", "connection", "set", name, proxy.url);
      const api = await nodes[0].client(name);
      const product = await api("/api/catalog/products", { name, stockCount: startingStock });
      return {
        name,
        token: api.token,
        productId: product.body.id,
        acknowledged: [] as string[],
        failures: 0,
      };
    }),
  );

  const leaks: string[] = [];
  let isLoading = true;
  async function placeOrders(tenant: (typeof tenants)[number], worker: number) {
    for (let number = 0; isLoading && number < maxOrders; await sleep(100)) {
      const customerName = `${tenant.name} ${worker} ${number}`;
      const api = nodes[Math.floor(random() * 2)].clientFor(tenant.token);
      // An order without an answer is sent again under its key, as a careful client would.
      const placed = await api(
        "/api/ordering/orders",
        { customerName, productId: tenant.productId },
        "POST",
        { "idempotency-key": customerName },
      ).catch(() => undefined);
      if (placed?.status === 201) number = tenant.acknowledged.push(customerName) && number + 1;
      else if (placed) tenant.failures += 1;
      const seen = (await api("/api/ordering/orders?limit=5").catch(() => undefined))?.body.items ?? [];
      leaks.push(
        ...seen
          .filter((order) => !order.customerName.startsWith(tenant.name))
          .map((order) => `${tenant.name} saw ${order.customerName}`),
      );
    }
  }
  const load = Promise.all(tenants.flatMap((tenant) => [0, 1].map((worker) => placeOrders(tenant, worker))));

  /** Waits until each of these tenants has had more orders taken. */
  async function keepWorking(names = tenants.map(({ name }) => name), count = 4) {
    for (const { name, acknowledged } of tenants.filter((each) => names.includes(each.name))) {
      const before = acknowledged.length;
      await expect
        .poll(() => acknowledged.length - before, { message: `${name} works`, timeout: 90_000 })
        .toBeGreaterThanOrEqual(count);
    }
  }

  async function checkBooks() {
    isLoading = false;
    await load;
    expect(leaks).toEqual([]);
    for (const { name, token: own, productId, acknowledged } of tenants) {
      const api = nodes[0].clientFor(own);
      const stored: string[] = [];
      for (let more = true; more; ) {
        const { items } = (await api(`/api/ordering/orders?limit=1000&offset=${stored.length}`)).body;
        more = stored.push(...items.map((order) => order.customerName)) > 0 && items.length > 0;
      }
      const distinct = new Set(stored);
      expect(
        [acknowledged.filter((each) => !distinct.has(each)), stored.length],
        `${name}: lost and doubled orders`,
      ).toEqual([[], distinct.size]);
      await expect
        .poll(async () => (await api(`/api/catalog/products/${productId}`)).body.stockCount, {
          message: `${name}: stock`,
          timeout: 120_000,
        })
        .toBe(startingStock - stored.length);
    }
    await expect
      .poll(async () => (await admin("/api/portico/deliveries")).body.total, { timeout: 60_000 })
      .toBe(0);
  }

  return {
    nodes,
    tenants,
    broker,
    proxy,
    admin,
    urlOf,
    keepWorking,
    checkBooks,
    sql: (text: string) => query(urlOf("host"), text),
    async restartPostgres() {
      await postgres.stop();
      postgres = await startEmbeddedPostgres(folder);
    },
    async stop() {
      isLoading = false;
      proxy.close();
      await Promise.all(nodes.map((node) => node.stop("SIGKILL").then(() => node.remove())));
      await Promise.all([broker?.stop(), postgres.stop()]);
      await rm(folder, { recursive: true, force: true });
    },
  };
}
