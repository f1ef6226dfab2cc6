import { withTimeout } from "../../foundation/base/with-timeout";
import { countBy } from "../../foundation/data/count-by";
import { readInstallationId } from "../../foundation/data/installation-id";
import { deliveries } from "../../foundation/data/tables/messages";
import type { Kernel } from "../../kernel/create-kernel";
import { defineFeature } from "../../kernel/feature";
import { modulesTopic } from "../../kernel/modules/installed-modules";
import { portalEvents } from "../../sdk/portal-events";
import { databasesFeature } from "../databases";
import { outboxFeature } from "../outbox";
import { Deliverer } from "./deliverer";
import { DeliveryStore } from "./delivery-store";
import { Dispatcher } from "./dispatcher";
import { eventEndpoints } from "./event-endpoints";
import { eventKind } from "./event-kind";
import { manageEvents } from "./permissions";
import { createPublisher, toEnvelopes } from "./publisher";
import { registerBuses } from "./register-buses";
import { jobKind, queueDueJobs } from "./schedules";
import { inProcessTransport, type Receiver, type Transport } from "./transport";

export type { DeliveryView } from "./event-endpoints";

/** Events, jobs and schedules of modules, each delivered at least once and handled once. */
export const eventsFeature = defineFeature({
  needs: { outbox: outboxFeature, databases: databasesFeature },
  async create(kernel, { outbox: { relay }, databases: { receipts, databaseOf } }) {
    const { db, config, modules, watchers } = kernel;
    const store = new DeliveryStore(db);
    const dispatcher = new Dispatcher(kernel, store, new Deliverer(kernel, store, receipts));
    const transport = await openTransport(kernel, (envelopes) => store.addEvents(envelopes));
    const publish = createPublisher({ ...kernel, relay, store, dispatcher, databaseOf });
    relay.addSink("event", async (messages) => transport.send(await toEnvelopes(store, messages)));
    relay.addSink("job", (messages) => store.addJobs(messages));
    return {
      permissions: { manageEvents },
      events: Object.values(portalEvents),
      menus: [
        {
          id: "events",
          title: "Events",
          path: "/admin/events",
          icon: "radio-tower",
          parent: "platform",
          order: 40,
          permission: manageEvents,
        },
      ],
      endpoints: eventEndpoints(db, store, () => ({
        name: config.brokerUrl ? "RabbitMQ" : "In process",
        problem: transport.problem(),
      })),
      kinds: [eventKind(store), jobKind],
      gauges: [
        {
          name: "portico_deliveries",
          help: "Events and jobs that have not succeeded, across all nodes.",
          labelNames: ["status"],
          read: () => countBy(db, deliveries.status),
        },
      ],
      register: (services) => registerBuses(services, publish, receipts),
      async start() {
        await dispatcher.start();
        watchers.watch(modulesTopic, 3, () => store.resumeWaiting());
        watchers.watch("schedules", 1, () => queueDueJobs(db, store, modules.current));
        watchers.watch("prune", 3600, () => store.prune(config.events.retentionDays));
      },
      stop: () =>
        withTimeout(
          dispatcher.drain(),
          config.modules.drainTimeoutSeconds * 1000,
          () => new Error("Timed out"),
        ).catch(() => {}),
      close() {
        dispatcher.close();
        return transport.close();
      },
    };
  },
});

async function openTransport({ config, db, log }: Kernel, receive: Receiver): Promise<Transport> {
  if (!config.brokerUrl) return inProcessTransport(receive);
  const queue = `portico.${await readInstallationId(db)}`;
  const { rabbitTransport } = await import("./rabbit-transport");
  return rabbitTransport(
    { url: config.brokerUrl, exchange: config.events.exchange ?? queue, queue, log },
    receive,
  );
}
