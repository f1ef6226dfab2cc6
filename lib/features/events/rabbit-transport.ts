import { setTimeout as sleep } from "node:timers/promises";
import { Connection, ConsumerStatus } from "rabbitmq-client";
import { describeError } from "../../foundation/base/describe-error";
import { withTimeout } from "../../foundation/base/with-timeout";
import type { Logger } from "../../sdk/context";
import { envelopeSchema, type Receiver, type Transport } from "./transport";

export interface RabbitOptions {
  readonly url: string;
  /** Portals that share an exchange get each other's events. */
  readonly exchange: string;
  /** The nodes of one portal share a queue. */
  readonly queue: string;
  readonly log: Logger;
}

const confirmMs = 10_000;

/** Durable queue, persistent messages and publisher confirms. It reconnects by itself. */
export function rabbitTransport({ url, exchange, queue, log }: RabbitOptions, receive: Receiver): Transport {
  const connection = new Connection({
    url,
    retryLow: 200,
    retryHigh: 2000,
    heartbeat: 10,
    acquireTimeout: confirmMs,
    noDelay: true,
  });
  let lastError: string | undefined;
  const report = (error: unknown): void => {
    if (lastError === undefined) log.warn("The broker cannot be reached", { error });
    lastError = describeError(error);
  };
  connection.on("error", report);
  connection.on("connection", () => {
    lastError = undefined;
  });
  // The publisher declares the queue too, or an event sent before the first consumer would go nowhere.
  const topology = {
    exchanges: [{ exchange, type: "fanout", durable: true }],
    queueBindings: [{ exchange, queue }],
  };
  const publisher = connection.createPublisher({
    ...topology,
    confirm: true,
    queues: [{ queue, durable: true }],
  });
  const consumerOptions = {
    ...topology,
    queue,
    queueOptions: { durable: true },
    qos: { prefetchCount: 50 },
    concurrency: 4,
  };
  const consumer = connection.createConsumer(consumerOptions, async ({ body }) => {
    const envelope = envelopeSchema.safeParse(body);
    if (!envelope.success) {
      log.warn("A message that is not a Portico event was dropped", { queue });
      return ConsumerStatus.DROP;
    }
    try {
      await receive([envelope.data]);
      return ConsumerStatus.ACK;
    } catch (error) {
      log.warn("An event could not be stored, and goes back to the broker", { error });
      await sleep(500);
      return ConsumerStatus.REQUEUE;
    }
  });
  consumer.on("error", report);

  const problem = (): string | undefined =>
    connection.ready
      ? undefined
      : `The broker cannot be reached (${lastError ?? "connecting"}). Events wait in their outboxes until it is back.`;
  return {
    problem,
    async send(envelopes) {
      // The outbox's rows are locked meanwhile, so this fails at once rather than wait for a connection.
      if (!connection.ready) throw new Error(problem());
      const sent = envelopes.map((envelope) =>
        publisher.send(
          { exchange, routingKey: envelope.name, durable: true, messageId: envelope.id },
          envelope,
        ),
      );
      await withTimeout(Promise.all(sent), confirmMs, () => new Error("The broker did not confirm in time."));
    },
    async close() {
      const orderly = Promise.all([consumer.close(), publisher.close()]).then(() => connection.close());
      await withTimeout(orderly, connection.ready ? 3000 : 0, () => new Error("Timed out")).catch(() =>
        connection.unsafeDestroy(),
      );
    },
  };
}
