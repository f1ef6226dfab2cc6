import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { eq } from "drizzle-orm";
import { jobQueue } from "portico-portal/sdk";
import { type Caller, startTestPortal, type TestPortal } from "portico-portal/testing";
import { afterAll, beforeAll, expect, onTestFinished, test } from "vitest";
import { writeFiles } from "../../../test-support/make-module";
import { bodyOf, startHttp } from "../../../test-support/start-http";
import { startSmtp } from "../../../test-support/start-smtp";
import { chain } from "../../../test-support/workflow-chain";
import { recover } from "./engine/recover";
import { advanceJob } from "./engine/run-state";
import { tick } from "./engine/triggers";
import { restockTemplate } from "./restock-template";
import { database, runs, workflows } from "./schema";

let portal: TestPortal;
let host: Caller;
let admin: Caller;
let tenantId: string;

beforeAll(async () => {
  const folder = await mkdtemp(join(tmpdir(), "portico-coded-"));
  await writeFiles(folder, {
    "manifest.json": JSON.stringify({ id: "coded", name: "Coded", version: "1.0.0", portal: "*" }),
    "src/index.ts": `import { z } from "zod"; import { defineComponent, PorticoError } from "portico-portal/sdk";
      import { codedWorkflow, defineStep, workflowStep } from "portico-portal/contracts/workflows";
      let calls = 0;
      const refuse = defineStep({ title: "Refuse", description: "", input: z.object({ code: z.string(), times: z.number() }), async run({ code, times }) {
        if (++calls <= times) throw new PorticoError("unavailable", code, "Call " + calls, { retryAfterSeconds: 60 });
      } });
      export const steps = defineComponent({ id: "steps", configureServices: ({ services }) => services.addInstance(workflowStep.keyed("coded.refuse"), refuse) });
      export const core = defineComponent({ id: "core", configureServices: ({ services }) => services.addInstance(codedWorkflow.keyed("coded.hello"),
        { name: "From code", definition: { trigger: { type: "manual" }, start: "a", steps: [{ id: "a", type: "script", settings: { code: "return 7" } }] } }) });`,
  });
  portal = await startTestPortal({
    modules: ["catalog", "ordering", "modules/workflows", folder],
    config: { outbound: { allow: ["127.0.0.1"] } },
  });
  await rm(folder, { recursive: true });
  tenantId = (await portal.createTenant("Acme", { ownDatabase: true })).id;
  [host, admin] = [await portal.as(), await portal.as({ tenant: "Acme" })];
  await portal.settle();
  await admin.api("/api/portico/settings/workflows.settings", {
    method: "PATCH",
    body: { values: { attempts: 3, retrySeconds: 0.1 } },
  });
});
afterAll(() => portal.stop());

const api = (path: string, body?: unknown, method?: string) =>
  admin.api(`/api/workflows${path}`, { body, method });

async function publish(definition: object, name = "Test", caller = admin) {
  const { id } = (await caller.api("/api/workflows/workflows", { body: { name, definition } })).body;
  expect((await caller.api(`/api/workflows/workflows/${id}/publish`, { body: {} })).body).toMatchObject({
    publishedNumber: 1,
  });
  return id;
}

const start = async (id: string, input = {}, caller = admin) =>
  (await caller.api(`/api/workflows/workflows/${id}/runs`, { body: { input } })).body.id;

async function reach(runId: string, status: string) {
  await expect.poll(async () => (await api(`/runs/${runId}`)).body.status).toBe(status);
  return (await api(`/runs/${runId}`)).body;
}

const approvalOf = async (runId: string) =>
  (await api("/approvals")).body.items.find((each) => each.runId === runId);
const addProduct = async (stockCount: number) =>
  (await admin.api("/api/catalog/products", { body: { name: "Desk", stockCount } })).body.id;
const stockOf = async (id: string) => (await admin.api(`/api/catalog/products/${id}`)).body.stockCount;

test("the template restocks once, although two approve at once and the step is run again", async () => {
  const id = await publish(restockTemplate.definition, "Restock");
  const [low, plenty] = [await addProduct(5), await addProduct(50)];
  for (const productId of [low, plenty])
    await admin.api("/api/ordering/orders", { body: { customerName: "Ada", productId } });
  await portal.settle();
  const { items } = (await api("/approvals")).body;
  expect(items).toMatchObject([{ question: expect.stringMatching(/^Desk is down to [45]\./) }]);
  expect((await host.api(`/api/workflows/runs/${items[0].runId}`)).status).toBe(404);
  const answers = await Promise.all([1, 2].map(() => api(`/approvals/${items[0].id}`, { isApproved: true })));
  expect(answers.map(({ status }) => status).sort()).toEqual([204, 409]);
  expect((await reach(items[0].runId, "succeeded")).steps.map(({ outcome }) => outcome)).toEqual([
    "next",
    "yes",
    "approved",
    "next",
  ]);

  // As after a crash between the step's commit and the run's.
  await admin.run(async ({ services }) => {
    await services.get(database).update(runs).set({ turn: 99 });
    await services.get(jobQueue).enqueue(advanceJob, { runId: items[0].runId, turn: 99 });
  });
  await portal.settle();
  expect([await stockOf(low), await stockOf(plenty)]).toEqual([54, 49]);
  await api(`/workflows/${id}`, undefined, "DELETE");
});

test("a run finishes on the version that it began with, and can time out or be cancelled", async () => {
  const asking = (result: number, settings = {}) =>
    chain([
      ["approval", { question: "Go?", ...settings }],
      ["script", { code: `return ${result}` }],
    ]);
  const id = await publish(asking(1));
  const [old, cancelled] = [await start(id), await start(id)];
  await Promise.all([old, cancelled].map((runId) => reach(runId, "waiting")));
  await api(
    `/workflows/${id}`,
    { name: "Test", definition: asking(2, { timeout: "0.2", unit: "seconds" }) },
    "PUT",
  );
  await api(`/workflows/${id}/publish`, {});
  await api(`/approvals/${(await approvalOf(old)).id}`, { isApproved: true });
  expect(await reach(old, "succeeded")).toMatchObject({ number: 1, steps: [{}, { output: 1 }] });
  expect(await reach(await start(id), "succeeded")).toMatchObject({
    number: 2,
    steps: [{ outcome: "timeout" }],
  });
  await api(`/runs/${cancelled}/cancel`, {});
  expect([(await reach(cancelled, "cancelled")).steps.length, await approvalOf(cancelled)]).toEqual([
    1,
    undefined,
  ]);
});

test("an outside call is retried with one key, fails, and is retried from that step", async () => {
  const calls = [];
  const server = await startHttp(async (request, response) => {
    calls.push({
      key: request.headers["idempotency-key"],
      url: request.url,
      body: String(await bodyOf(request)),
    });
    response.writeHead(calls.length > 3 ? 200 : 503).end('{"id": 9}');
  });
  const smtp = await startSmtp();
  onTestFinished(server.close);
  onTestFinished(smtp.close);
  await host.api("/api/portico/settings/email.server", {
    method: "PATCH",
    body: { values: { ...smtp.settings, password: "right" } },
  });
  const id = await publish(
    chain([
      ["delay", { amount: "0.1", unit: "seconds" }],
      ["http", { url: `${server.url}/{{ input.name }}`, body: "{ name: input.name }" }],
      ["email", { to: "a@example.com", subject: "Made {{ steps.s1.body.id }}", text: "Done" }],
    ]),
  );
  const runId = await start(id, { name: 'a/"b' });
  expect((await reach(runId, "failed")).steps[1]).toMatchObject({
    attempts: 3,
    error: expect.stringContaining("503"),
  });
  await api(`/runs/${runId}/retry`, {});
  await reach(runId, "succeeded");
  expect(calls).toEqual(Array(4).fill({ key: `${runId}-s1`, url: "/a%2F%22b", body: '{"name":"a/\\"b"}' }));
  await expect
    .poll(() => smtp.received)
    .toMatchObject([{ text: expect.stringContaining("Subject: Made 9") }]);

  const refused = await publish(chain([["http", { url: server.url.replace("127.0.0.1", "127.0.0.2") }]]));
  expect((await reach(await start(refused), "failed")).reason).toContain("private or loopback");
});

test("a step's own outage uses up its tries, and backpressure from any portal uses none", async () => {
  const runWith = async (settings: object) => start(await publish(chain([["coded.refuse", settings]])));
  const down = await reach(await runWith({ code: "SupplierDown", times: "99" }), "failed");
  expect(down.steps).toMatchObject([{ attempts: 3, error: "Call 3" }]);
  const held = await reach(await runWith({ code: "TenantMoving", times: "5" }), "succeeded");
  expect(held.steps).toMatchObject([{ attempts: 1 }]);
});

test("a workflow that triggers itself is stopped", async () => {
  const id = await publish(
    chain([["publish", { name: "again" }]], { type: "event", event: "workflows.signal" }),
    "Loop",
  );
  await start(id);
  await expect
    .poll(async () => (await api("/runs?search=Loop&status=failed")).body.items)
    .toMatchObject([{ reason: expect.stringContaining("looks like a loop") }]);
  await portal.settle();
  expect((await api("/runs?search=Loop")).body.total).toBe(7);
});

test("a run whose step belongs to a module that is off waits, says why, and then goes on", async () => {
  const productId = await addProduct(0);
  const id = await publish(chain([["catalog.adjust-stock", { productId, amount: "3" }]]));
  const switchTo = (isEnabled: boolean) =>
    host.api("/api/portico/tenants/acme/modules/catalog", { method: "PUT", body: { isEnabled } });
  await switchTo(false);
  const runId = await start(id);
  expect((await reach(runId, "waiting")).reason).toContain(
    'belongs to the module "catalog", which is not running',
  );
  await switchTo(true);
  await reach(runId, "succeeded");
  expect(await stockOf(productId)).toBe(3);
});

test("a webhook needs its secret, and a schedule queues its next tick in its time zone", async () => {
  const hooked = await publish(chain([["script", { code: "return input.id" }]], { type: "webhook" }));
  const { secret } = (await api(`/workflows/${hooked}/secret`, {})).body;
  const call = (given: string, side = tenantId) =>
    host.api(`/api/workflows/hooks/${side}/${hooked}`, {
      body: { id: 5 },
      headers: { authorization: "", "x-webhook-secret": given },
    });
  expect([
    (await call("wrong")).status,
    (await call(secret, "host")).status,
    (await call(secret, crypto.randomUUID())).status,
  ]).toEqual([401, 401, 401]);
  expect((await reach((await call(secret)).body.id, "succeeded")).steps[0].output).toBe(5);

  const id = await publish(
    chain([["script", { code: "return 1" }]], { type: "cron", cron: "0 9 29 2 *", timeZone: "Asia/Tokyo" }),
    "Timed",
  );
  await portal.settle();
  expect((await host.api("/api/portico/deliveries?search=workflows.tick")).body.items).toMatchObject([
    { runAt: expect.stringMatching(/-02-29T00:00:00/) },
  ]);
  const { scheduleStamp: stamp } = (
    await admin.run(({ services }) => services.get(database).select().from(workflows))
  ).find((each) => each.id === id);
  for (const _ of [1, 2])
    await admin.run(({ services }) => services.get(jobQueue).enqueue(tick, { workflowId: id, stamp }));
  await portal.settle();
  expect((await api("/runs?search=Timed")).body.total).toBe(1);
});

test("publishing names each problem, and needs the permissions of the steps", async () => {
  const definition = chain(
    [
      ["condition", { expression: "1 +" }],
      ["catalog.adjust-stock", { amount: "many" }],
      ["nothing", {}],
    ],
    { type: "cron", cron: "0 9 * * *", timeZone: "Mars" },
  );
  const designer = await portal.as({ tenant: "Acme", permissions: ["workflows.design"] });
  const { id } = (await designer.api("/api/workflows/workflows", { body: { name: "Bad", definition } })).body;
  const { detail } = (await designer.api(`/api/workflows/workflows/${id}/publish`, { body: {} })).body;
  for (const part of [
    "not a time zone",
    "not valid JavaScript",
    "Product id: This is required.",
    "Amount:",
    'step "nothing"',
    "You need the permission",
  ])
    expect(detail).toContain(part);
});

test("a workflow in a module's code is published for each side, and is read-only", async () => {
  await expect
    .poll(async () => (await host.api("/api/workflows/workflows?search=From code")).body.total)
    .toBe(1);
  const [{ id, draft, publishedNumber }] = (await api("/workflows?search=From code")).body.items;
  expect([publishedNumber, (await reach(await start(id), "succeeded")).steps[0].output]).toEqual([1, 7]);
  expect((await api(`/workflows/${id}`, { name: "Mine", definition: draft }, "PUT")).body.code).toBe(
    "DefinedInCode",
  );
});

test("a loop that fans out is stopped by its quota, and says so once", async () => {
  await portal.createTenant("Fan");
  const own = await portal.as({ tenant: "Fan" });
  const twice = chain(
    [
      ["publish", { name: "a" }],
      ["publish", { name: "b" }],
    ],
    { type: "event", event: "workflows.signal" },
  );
  await start(await publish(twice, "Fan", own), {}, own);
  await portal.settle();
  const { items } = (await own.api("/api/workflows/runs?limit=200")).body;
  expect([items.length, items.filter(({ reason }) => reason?.includes("quota of 30 runs")).length]).toEqual([
    32, 1,
  ]);
});

test("slow calls hold no connection, and their secrets show nowhere", async () => {
  const [sent, answers] = [[], []];
  const server = await startHttp((request, response) => {
    sent.push(request.headers.authorization);
    answers.push((status: number) =>
      response
        .writeHead(status)
        .end(JSON.stringify({ echo: request.headers.authorization, url: request.url })),
    );
  });
  onTestFinished(server.close);
  const settings = {
    url: `${server.url}/?key={{ secrets.KEY }}`,
    headers: '{ authorization: "Bearer " + secrets.KEY, typed: "in-the-clear" }',
  };
  const { id } = (await api("/workflows", { name: "Calls", definition: chain([["http", settings]]) })).body;
  expect((await api(`/workflows/${id}/publish`, {})).body.detail).toContain('no secret "KEY"');
  await api("/secrets/KEY", { secret: " hunter2/é\n" }, "PUT");
  await api(`/workflows/${id}/publish`, {});
  const runIds = await Promise.all(Array.from({ length: 5 }, () => start(id)));
  await expect.poll(() => sent).toEqual(Array(5).fill("Bearer hunter2/é"));
  const held = `select count(*)::int from pg_locks where relation = 'mod_workflows.runs'::regclass or relation::regclass::text like 'mod_workflows.%receipts'`;
  await expect
    .poll(async () => (await admin.run(({ services }) => services.get(database).execute(held)))[0].count)
    .toBe(0);
  for (const [index, answer] of answers.entries()) answer(index === 0 ? 400 : 200);
  await portal.settle();

  const viewer = await portal.as({ tenant: "Acme", permissions: ["workflows.view"] });
  const paths = [
    `/workflows/${id}`,
    `/workflows/${id}/export`,
    "/workflows?search=Calls",
    ...runIds.map((each) => `/runs/${each}`),
  ];
  const seenBy = async (caller) =>
    JSON.stringify(
      await Promise.all(paths.map(async (path) => (await caller.api(`/api/workflows${path}`)).body)),
    );
  expect(await seenBy(admin)).toMatch(/in-the-clear.*Bearer \[secret KEY\]/);
  expect((await seenBy(admin)) + JSON.stringify((await api("/secrets")).body) + portal.logged).not.toContain(
    "hunter2",
  );
  expect(await seenBy(viewer)).not.toContain("in-the-clear");
  expect((await host.api("/api/workflows/secrets")).body).toEqual([]);
});

test("an event's permission, and a step's, reach to whoever designs, starts or reads a run", async () => {
  const userWith = (...permissions: string[]) =>
    portal.as({ tenant: "Acme", permissions: ["workflows.view", ...permissions] });
  const productId = await addProduct(10);
  const steps: [string, object][] = [
    ["catalog.adjust-stock", { productId: "{{ input.productId }}", amount: "100" }],
  ];
  const onOrder = { type: "event", event: "ordering.order-placed" };
  const [designer, runner] = [
    await userWith("workflows.design", "workflows.run"),
    await userWith("workflows.run"),
  ];
  const draft = await designer.api("/api/workflows/workflows", {
    body: { name: "Spy", definition: chain([["script", { code: "return input" }]], onOrder) },
  });
  expect(
    (await designer.api(`/api/workflows/workflows/${draft.body.id}/publish`, { body: {} })).body.detail,
  ).toContain('"View orders"');

  const ids = [];
  for (const trigger of [onOrder, { type: "webhook" }, { type: "cron", cron: "0 9 29 2 *" }])
    ids.push(await publish(chain(steps, trigger), "Guarded"));
  for (const id of ids) {
    for (const caller of [runner, designer]) {
      expect(
        (await caller.api(`/api/workflows/workflows/${id}/runs`, { body: { input: { productId } } })).status,
      ).toBe(403);
      expect((await caller.act("workflows", "startWorkflow", { id, input: "{}" })).code).toBe("Forbidden");
    }
  }
  expect([
    (await designer.api(`/api/workflows/workflows/${ids[1]}/secret`, { body: {} })).status,
    await stockOf(productId),
  ]).toEqual([403, 10]);

  await admin.api("/api/ordering/orders", { body: { customerName: "Secret Customer", productId } });
  await portal.settle();
  const [{ id: runId }] = (await api("/runs?search=Guarded")).body.items;
  const seenBy = async (caller) =>
    JSON.stringify([
      (await caller.api("/api/workflows/runs?search=Guarded")).body,
      (await caller.api(`/api/workflows/runs/${runId}`)).body,
    ]);
  expect(await seenBy(designer)).not.toMatch(/Secret Customer|Desk/);
  expect(await seenBy(await userWith("ordering.orders.view", "catalog.products.manage"))).toContain(
    "Secret Customer",
  );
  await api(`/workflows/${ids[0]}`, undefined, "DELETE");
});

test("signals take a permission of their own, and a webhook's secret does not outlive its maker's rights", async () => {
  const designer = await portal.as({ tenant: "Acme", permissions: ["workflows.view", "workflows.design"] });
  const call = (path: string, body: object) => designer.api(`/api/workflows${path}`, { body });
  for (const definition of [
    chain([["publish", { name: "a" }]]),
    chain([["script", { code: "" }]], { type: "event", event: "workflows.signal" }),
  ]) {
    const { id } = (await call("/workflows", { name: "Signals", definition })).body;
    expect((await call(`/workflows/${id}/publish`, {})).body.detail).toContain("Send and receive signals");
  }
  const id = await publish(chain([["script", { code: "return 1" }]], { type: "webhook" }), "Grows", designer);
  const { secret } = (await call(`/workflows/${id}/secret`, {})).body;
  const headers = { authorization: "", "x-webhook-secret": secret, "idempotency-key": "1" };
  const hook = async () =>
    (await host.api(`/api/workflows/hooks/${tenantId}/${id}`, { body: {}, headers })).status;
  expect([await hook(), await hook()]).toEqual([202, 202]);
  const definition = chain([["catalog.adjust-stock", { productId: "{{ input.id }}", amount: "1" }]], {
    type: "webhook",
  });
  await api(`/workflows/${id}`, { name: "Grows", definition }, "PUT");
  await api(`/workflows/${id}/publish`, {});
  expect(await hook()).toBe(401);
});

test("a webhook counts against its own tenant's share, and one with a wrong secret does not", async () => {
  const { id: side } = await portal.createTenant("Hooked");
  const own = await portal.as({ tenant: "Hooked" });
  const id = await publish(chain([["script", { code: "return 1" }]], { type: "webhook" }), "Hook", own);
  const { secret } = (await own.api(`/api/workflows/workflows/${id}/secret`, { body: {} })).body;
  await host.api("/api/portico/tenants/hooked/overrides/share:requestsPerMinute", {
    method: "PUT",
    body: { entitlement: 2 },
  });
  const statuses = [];
  for (const given of ["a", "b", "c", secret, secret, secret])
    statuses.push(
      (
        await host.api(`/api/workflows/hooks/${side}/${id}`, {
          body: {},
          headers: { authorization: "", "x-webhook-secret": given },
        })
      ).status,
    );
  expect(statuses).toEqual([401, 401, 401, 202, 202, 429]);
});

test("a plan limits published workflows and runs a day, and a triggered run past it can be retried", async () => {
  const plan = (runs: number) => ({
    name: "Two",
    entitlements: { "workflows.published": 1, "workflows.runs-a-day": runs },
  });
  await host.api("/api/portico/plans", { body: plan(2) });
  await host.api("/api/portico/tenants", { body: { name: "Limited", plan: "Two" } });
  const own = await portal.as({ tenant: "Limited" });
  const call = (path: string, body?: object) => own.api(`/api/workflows${path}`, { body });
  const definition = chain([["script", { code: "return 1" }]], {
    type: "event",
    event: "catalog.product-changed",
  });
  const id = await publish(definition, "First", own);
  const second = (await call("/workflows", { name: "Second", definition })).body.id;
  expect([
    (await call(`/workflows/${second}/publish`, {})).body.code,
    (await call(`/workflows/${id}/publish`, {})).status,
  ]).toEqual(["LimitReached", 200]);
  const raced = await Promise.all(Array.from({ length: 10 }, () => call(`/workflows/${id}/runs`, {})));
  expect(raced.map(({ status }) => status).sort()).toEqual([202, 202, ...Array(8).fill(409)]);

  const product = (await own.api("/api/catalog/products", { body: { name: "Desk" } })).body;
  await own.api(`/api/catalog/products/${product.id}?api-version=2.0`, { method: "DELETE" });
  await portal.settle();
  const [refused] = (await call("/runs?status=failed")).body.items;
  expect([refused.reason, (await call(`/runs/${refused.id}/retry`, {})).status]).toEqual([
    expect.stringContaining('"Workflow runs a day" is 2'),
    409,
  ]);
  await host.api("/api/portico/plans/two", { method: "PUT", body: plan(3) });
  await call(`/runs/${refused.id}/retry`, {});
  await expect.poll(async () => (await call("/runs?status=succeeded")).body.total).toBe(3);
});

test("a delay and a schedule whose jobs are lost go on from the tables", async () => {
  const runId = await start(await publish(chain([["delay", { amount: "1", unit: "days" }]])));
  const timed = await publish(
    chain([["script", { code: "return 1" }]], { type: "cron", cron: "0 9 29 2 *" }),
    "Lost",
  );
  await reach(runId, "waiting");
  await portal.settle();
  for (const { id } of (await host.api("/api/portico/deliveries?state=scheduled")).body.items)
    await host.api(`/api/portico/deliveries/${id}`, { method: "DELETE" });
  await admin.run(async ({ services }) => {
    const longAgo = new Date(0);
    await services.get(database).update(runs).set({ dueAt: longAgo }).where(eq(runs.id, runId));
    await services
      .get(database)
      .update(workflows)
      .set({ nextTickAt: longAgo })
      .where(eq(workflows.id, timed));
    for (const _ of [1, 2]) await services.get(jobQueue).enqueue(recover, {});
  });
  await reach(runId, "succeeded");
  await portal.settle();
  expect((await api("/runs?search=Lost")).body.total).toBe(1);
});
