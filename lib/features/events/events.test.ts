import { beforeAll, expect, test } from "vitest";
import { z } from "zod";
import { makeModule, sqlModule } from "../../../test-support/make-module";
import { query, sharedHarness, startHarness, startTrace } from "../../../test-support/start-harness";
import { defineDatabase, defineEvent, eventBus, inbox, jobQueue } from "../../sdk";
import { DeliveryStore } from "./delivery-store";

const shared = sharedHarness({
  config: { events: { maxAttempts: 3, retrySeconds: 0.05, concurrency: 2, handlerTimeoutSeconds: 60 } },
});

const happened = defineEvent({
  id: "source.happened",
  title: "Happened",
  payload: z.object({ text: z.string() }),
});
const checking = defineEvent({ ...happened, id: "source.checking", isLocal: true });
const remember = { id: "sink.remember", input: happened.payload };
const database = defineDatabase({ moduleId: "sink" });

const sink = (version = "1.0.0") =>
  sqlModule("sink", {
    version,
    connection: "Sink",
    source: `const payload = z.object({ text: z.string() });
      const event = sdk.defineEvent({ id: "source.happened", title: "", payload });
      const store = async ({ text }, { services }) => void (await services.get(database).execute(sql\`insert into mod_sink.notes (text) values (\${text})\`));`,
    extra: `eventHandlers: [
        sdk.defineEventHandler({ id: "store", event, run: store }),
        sdk.defineEventHandler({ id: "fussy", event, async run({ text }, context, { attempt }) {
          if (text === "hang") await globalThis.gate;
          if (text !== "fail" || globalThis.moduleTrace.includes("mended")) return;
          await store({ text: "half done" }, context); trace("attempt " + attempt); throw new Error("cannot stand it");
        } }),
        sdk.defineEventHandler({ id: "check", event: { ...event, id: "source.checking", isLocal: true }, async run(payload, context) {
          await store(payload, context);
          if (payload.text === "refused") throw new sdk.PorticoError("conflict", "No", "Refused by a handler.");
        } })],
      jobs: [sdk.defineJob({ id: "sink.remember", input: payload, run: store })]`,
  });

const publish = (caller, text: string, event = happened) =>
  caller.run(({ services }) => services.get(eventBus).publish(event, { text }));
const stored = async (caller) =>
  (await caller.api("/api/sink/sql?text=select text from mod_sink.notes order by 1")).body.map(
    ({ text }) => text,
  );
const backlog = async (filter = "") =>
  (await shared.admin.api(`/api/portico/deliveries?${filter}`)).body.items;

async function newTenant(name: string, ownDatabase = false) {
  await shared.harness.createTenant(name, { ownDatabase });
  return shared.harness.as({ tenant: name });
}

beforeAll(async () => {
  startTrace();
  await shared.harness.install(await sink());
});

test("a rolled-back publish delivers nothing, and a payload is checked with its publisher", async () => {
  const caller = await newTenant("undone");
  const failing = caller.run(async ({ services }) => {
    await services.get(eventBus).publish(happened, { text: "never" });
    await services.get(jobQueue).enqueue(remember, { text: "nor this" });
    throw new Error("undo");
  });
  await expect(failing).rejects.toThrow("undo");
  await expect(publish(caller, 5 as never)).rejects.toThrow("does not fit its definition");
  await publish(caller, "kept");
  await shared.harness.settle();
  expect(await stored(caller)).toEqual(["kept"]);
});

test("a local handler runs in the publisher's unit of work, and its failure rolls that back", async () => {
  const caller = await newTenant("local");
  await publish(caller, "accepted", checking);
  await expect(publish(caller, "refused", checking)).rejects.toThrow("Refused by a handler.");
  expect(await stored(caller)).toEqual(["accepted"]);
});

test("a row left by a crash in a database added later is swept, and takes effect once however often it comes", async () => {
  const { harness, admin } = shared;
  const { id } = await harness.createTenant("later");
  const url = harness.server.newDatabase();
  await admin.api("/api/portico/tenants/later/connections", {
    method: "PATCH",
    body: { strings: { Default: url }, data: "start-empty" },
  });
  await harness.settle();
  const caller = await harness.as({ tenant: "later" });
  for (const _ of [1, 2]) {
    await harness.halt();
    await query(
      url,
      `insert into mod_portico.outbox (id, tenant_id, kind, name, payload) select '${id}', '${id}', 'event', 'source.happened', '{"text": "left"}' from generate_series(1, 2)`,
    );
    await harness.restart();
    await expect.poll(() => query(url, "select 1 from mod_portico.outbox")).toEqual([]);
    await harness.settle();
    expect(await stored(caller)).toEqual(["left"]);
  }
});

test("a failing handler is retried and parked, blocks nothing else, and is replayed or discarded", async () => {
  const { harness, admin } = shared;
  const caller = await newTenant("failing", true);
  const trace = startTrace();
  for (const text of ["fail", "fine"]) await publish(caller, text);
  await harness.settle();
  expect([trace, await stored(caller)]).toEqual([
    ["attempt 1", "attempt 2", "attempt 3"],
    ["fail", "fine"],
  ]);
  expect(await backlog()).toMatchObject([
    { state: "parked", handlerId: "fussy", tenant: "failing", attempts: 3, error: "cannot stand it" },
  ]);
  await publish(caller, "fail");
  await harness.settle();
  await admin.api(`/api/portico/deliveries/${(await backlog())[0].id}`, { method: "DELETE" });
  trace.push("mended");
  expect((await admin.api("/api/portico/deliveries/replay", { body: {} })).body).toEqual({ count: 1 });
  await harness.settle();
  expect(await backlog()).toEqual([]);
});

test("handlers that hang, more of them than there are workers, hold up no other tenant", async () => {
  const [stuck, other] = [await newTenant("stuck"), await newTenant("other")];
  let open: (value?: unknown) => void;
  Reflect.set(globalThis, "gate", new Promise((resolve) => (open = resolve)));
  for (let count = 0; count < 12; count++) await publish(stuck, "hang");
  await publish(other, "through");
  await expect.poll(() => stored(other)).toEqual(["through"]);
  open();
  await expect.poll(backlog).toEqual([]);
});

test("events and jobs wait for a module that is disabled, switched off or being updated, and old ones are pruned", async () => {
  const { harness, admin } = shared;
  const caller = await newTenant("patient");
  const switchTo = (isEnabled: boolean) =>
    admin.api("/api/portico/tenants/patient/modules/sink", { method: "PUT", body: { isEnabled } });
  await switchTo(false);
  await harness.operate({ kind: "disable", moduleId: "sink" });
  await publish(caller, "a");
  await caller.run(({ services }) => services.get(jobQueue).enqueue(remember, { text: "b" }));
  await publish(admin, "ancient");
  await expect.poll(() => backlog("state=waiting")).toHaveLength(5);
  await query(
    harness.databaseUrl,
    `update "Sys_Deliveries" set "runAt" = now() - interval '31 days' where "tenantId" is null`,
  );
  await harness.restart();
  await expect.poll(() => backlog("state=waiting")).toHaveLength(3);
  await harness.operate({ kind: "enable", moduleId: "sink" });
  await switchTo(true);
  const update = harness.install(await sink("1.1.0"));
  for (const text of ["c", "d", "e"]) await publish(caller, text);
  await update;
  await expect.poll(() => stored(caller)).toEqual(["a", "b", "c", "d", "e"]);
});

test("a job goes ahead of another tenant's backlog, in the outbox and in the queue", async () => {
  const { harness } = shared;
  const [hog, quiet] = [await harness.createTenant("hog"), await harness.createTenant("quiet")];
  const queue = ({ id }, count: number) =>
    `insert into mod_portico.outbox (tenant_id, kind, name, payload) select '${id}', 'job', 'sink.remember', '{"text": "queued"}' from generate_series(1, ${count});`;
  await query(harness.databaseUrl, `${queue(hog, 10_000)} ${queue(quiet, 1)} notify portico, 'outbox'`);
  const caller = await harness.as({ tenant: "quiet" });
  await expect.poll(() => stored(caller)).toEqual(["queued"]);
  const [{ ahead }] = await query(
    harness.databaseUrl,
    `select count(*)::int as ahead from mod_sink.notes where tenant_id = '${hog.id}' and xmin::text::bigint < (select xmin::text::bigint from mod_sink.notes where tenant_id = '${quiet.id}')`,
  );
  expect(ahead).toBeLessThan(200);
  await shared.admin.api("/api/portico/tenants/hog?confirmation=hog", { method: "DELETE" });
  await harness.settle();
});

test("nothing of a suspended tenant is pruned, however long that lasts", async () => {
  const { harness, admin } = shared;
  const caller = await newTenant("dormant");
  const suspend = (isSuspended: boolean) =>
    admin.api("/api/portico/tenants/dormant", { method: "PATCH", body: { isSuspended } });
  await caller.run(async ({ services }) => {
    await services.get(jobQueue).enqueue(remember, { text: "job" });
    await services.get(eventBus).publish(happened, { text: "event" });
    await suspend(true);
  });
  await expect.poll(() => backlog("state=waiting")).toHaveLength(3);
  await query(harness.databaseUrl, `update "Sys_Deliveries" set "runAt" = now() - interval '400 days'`);
  await new DeliveryStore(harness.portal.db).prune(30);
  await suspend(false);
  await expect.poll(() => stored(caller)).toEqual(["event", "job"]);
});

test("a job waits for its time, and `once` remembers a result", async () => {
  const caller = await newTenant("timed");
  await caller.run(({ services }) =>
    services
      .get(jobQueue)
      .enqueue(remember, { text: "tomorrow" }, { runAt: new Date(Date.now() + 86_400_000) }),
  );
  await shared.harness.settle();
  expect([await stored(caller), (await backlog("state=scheduled")).length]).toEqual([[], 1]);
  let runs = 0;
  const once = () =>
    caller.run(({ services }) => services.get(inbox).once(database, "key", async () => ++runs));
  expect(await Promise.all([once(), once(), once()])).toEqual([1, 1, 1]);
});

test("the portal publishes its own events, and a cron job runs for each side", async () => {
  const harness = await startHarness();
  const trace = startTrace();
  await harness.install(
    await makeModule({
      id: "watcher",
      component: `eventHandlers: [sdk.defineEventHandler({ id: "all", event: "any", run: async (payload, _, { name }) => trace(name + " " + (payload.moduleId ?? payload.tenantName)) })],
        jobs: [sdk.defineJob({ id: "watcher.tick", input: z.object({}), schedule: { cron: "* * * * * *", timeZone: "Europe/Paris" }, run: async (_, { tenant }) => trace("tick " + tenant?.name) })]`,
    }),
  );
  await harness.createTenant("Acme", { ownDatabase: true });
  for (const version of ["1.0.0", "1.1.0"]) await harness.install(await sqlModule("notes", { version }));
  for (const kind of ["disable", "enable"] as const) await harness.operate({ kind, moduleId: "notes" });
  const ofModule = [
    "migrations-applied",
    "module-installed",
    "module-updated",
    "module-disabled",
    "module-enabled",
  ].map((name) => `portico.${name} notes`);
  await expect
    .poll(() => trace)
    .toEqual(
      expect.arrayContaining([
        ...ofModule,
        "portico.tenant-created Acme",
        "portico.connection-string-changed Acme",
        "tick Acme",
        "tick undefined",
      ]),
    );
});
