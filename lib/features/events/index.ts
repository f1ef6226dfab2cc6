import { groupBy } from "../../foundation/base/group-by";
import { withTimeout } from "../../foundation/base/with-timeout";
import type { ConnectionTarget } from "../../foundation/data/connection-strings/connection-target";
import { readInstallationId } from "../../foundation/data/installation-id";
import { type OutboxMessage, outboxTopic } from "../../foundation/data/outbox";
import { handle, type JobEngine, lostNodeTopic } from "../../foundation/jobs/job-engine";
import type { Work } from "../../kernel/execution/work";
import type { Core, Feature } from "../../kernel/feature";
import { modulesTopic } from "../../kernel/modules/installed-modules";
import { hostTenantId } from "../../sdk/database-names";
import type { Receipts } from "../databases/receipts";
import { OutboxRelay, type Sink } from "../outbox/outbox-relay";
import { chooseOutbox, type Draft, type Locate, writeToOutbox } from "../outbox/outbox-writer";
import { Deliverer } from "./deliverer";
import { DeliveryStore, deliver } from "./delivery-store";
import { eventEndpoints } from "./event-endpoints";
import { eventKind } from "./event-kind";
import { registerBuses } from "./register-buses";
import { jobKind, queueDueJobs } from "./schedules";
import { type Envelope, inProcessTransport, type Receiver, type Transport } from "./transport";

export interface EventParts {
  readonly jobs: JobEngine;
  readonly receipts: Receipts;
  readonly locate: Locate;
  readonly auditSinks: Readonly<Record<"audit" | "change", Sink>>;
  /** Every database that may have an outbox. */
  listDatabases(): Promise<ConnectionTarget[]>;
}

export interface EventsFeature extends Feature {
  readonly relay: OutboxRelay;
  readonly endpoints: ReturnType<typeof eventEndpoints>;
  close(): Promise<void>;
}

export async function createEvents(
  core: Core,
  { jobs, receipts, locate, auditSinks, listDatabases }: EventParts,
): Promise<EventsFeature> {
  const { db, host, pool, config, log, watchers } = core;
  const store = new DeliveryStore(db);
  const deliverer = new Deliverer(core, store, receipts);
  const transport = await openTransport(core, (envelopes) => store.addEvents(envelopes));

  async function toEnvelopes(messages: OutboxMessage[]): Promise<Envelope[]> {
    const slugs = await store.slugsOf(messages.map(({ tenantId }) => tenantId));
    return messages.map(({ id, name, tenantId, payload, depth }) => {
      const tenant = tenantId === hostTenantId ? null : { id: tenantId, slug: slugs.get(tenantId) ?? "" };
      return { id, name, tenant, payload: JSON.parse(payload), depth };
    });
  }
  const sendEvents: Sink = async (messages) => transport.send(await toEnvelopes(messages));
  const relay = new OutboxRelay({
    pool,
    log,
    sinks: { event: sendEvents, job: (messages) => store.addJobs(messages), ...auditSinks },
  });

  /** So that the page after an action already shows its events' effects. */
  async function attemptAtOnce(
    written: readonly { target: ConnectionTarget; position: string }[],
  ): Promise<void> {
    const { firstAttemptSeconds } = config.events;
    const ids: number[] = [];
    const accept: Sink = async (messages) =>
      ids.push(...(await store.addEvents(await toEnvelopes(messages), firstAttemptSeconds)));
    for (const [target, rows] of groupBy(written, (each) => each.target))
      await relay.relay(
        target,
        "event",
        accept,
        rows.map(({ position }) => position),
      );
    await Promise.all(ids.map((id) => deliverer.attempt(id, firstAttemptSeconds * 1000)));
  }

  const published = new WeakMap<Work, { target: ConnectionTarget; position: string }[]>();
  async function post(work: Work, draft: Draft): Promise<void> {
    const target = await chooseOutbox(work, draft.name, locate, host.target);
    const position = await writeToOutbox(work, target, draft);
    // Only a request has someone waiting to see the effect.
    if (draft.kind !== "event" || config.brokerUrl || !work.origin) return;
    const written = published.get(work) ?? [];
    published.set(work, written);
    if (written.push({ target, position }) > 1) return;
    // Whatever this leaves undone, the relay and the jobs pick up.
    work.afterCommit.push(() =>
      withTimeout(
        attemptAtOnce(written),
        config.events.firstAttemptSeconds * 1000,
        () => new Error("Timed out"),
      ).catch(() => {}),
    );
  }

  return {
    relay,
    endpoints: eventEndpoints(db, store, () => ({
      name: config.brokerUrl ? "RabbitMQ" : "In process",
      problem: transport.problem(),
    })),
    kinds: [eventKind(store), jobKind],
    register: (services) => registerBuses(services, post, receipts),
    start() {
      jobs.work(config.events.concurrency, [handle(deliver, ({ id }) => deliverer.attempt(id))], {
        areShort: true,
      });
      watchers.watch(outboxTopic, config.events.sweepSeconds, async () => relay.touch(host.target, 0));
      watchers.watch(lostNodeTopic, config.events.sweepSeconds, async () =>
        relay.sweep(await listDatabases()),
      );
      watchers.watch(modulesTopic, 3, () => store.resumeWaiting());
      watchers.watch("schedules", 1, () => queueDueJobs(db, store, core.modules().current));
      watchers.watch("prune", 3600, () => store.prune(config.events.retentionDays));
    },
    async stop() {
      await withTimeout(
        deliverer.idle(),
        config.modules.drainTimeoutSeconds * 1000,
        () => new Error("Timed out"),
      ).catch(() => {});
      await relay.stop();
    },
    close: () => transport.close(),
  };
}

async function openTransport({ config, db, log }: Core, receive: Receiver): Promise<Transport> {
  if (!config.brokerUrl) return inProcessTransport(receive);
  const queue = `portico.${await readInstallationId(db)}`;
  const { rabbitTransport } = await import("./rabbit-transport");
  return rabbitTransport(
    { url: config.brokerUrl, exchange: config.events.exchange ?? queue, queue, log },
    receive,
  );
}
