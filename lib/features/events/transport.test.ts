import { randomUUID } from "node:crypto";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { hasBroker, startBroker } from "../../../test-support/start-broker";
import { createLogger } from "../../foundation/base/logger";
import { rabbitTransport } from "./rabbit-transport";
import { inProcessTransport } from "./transport";

let broker: Awaited<ReturnType<typeof startBroker>>;
beforeAll(async () => {
  broker = hasBroker ? await startBroker() : undefined;
}, 150_000);
afterAll(() => broker?.stop());

const envelope = (payload: unknown) => ({
  id: randomUUID(),
  name: "test.happened",
  tenant: { id: randomUUID(), slug: "café" },
  payload,
  depth: 2,
});

async function openRabbit(receive, queue: string = randomUUID(), exchange = queue) {
  const transport = rabbitTransport(
    { url: broker.url, queue, exchange, log: createLogger("silent") },
    receive,
  );
  onTestFinished(() => transport.close());
  await expect.poll(transport.problem).toBeUndefined();
  return transport;
}

/** What the relay does: it keeps an event until a send has succeeded. */
const sendUntilTaken = (transport, envelopes) =>
  expect.poll(() => transport.send(envelopes).then(() => "taken", String)).toBe("taken");

for (const [name, open, isAvailable] of [
  ["in process", inProcessTransport, true],
  ["RabbitMQ", openRabbit, hasBroker],
] as const) {
  describe.skipIf(!isAvailable)(name, () => {
    test("carries every event whole", async () => {
      const received = [];
      const sent = Array.from({ length: 300 }, (_, index) =>
        envelope({ index, text: "é\u0000😀", nested: [null] }),
      );
      await (await open(async (envelopes) => received.push(...envelopes))).send(sent);
      await expect.poll(() => received.length).toBe(300);
      expect(received.sort((a, b) => a.payload.index - b.payload.index)).toEqual(sent);
    });

    test("loses nothing when the receiver fails", async () => {
      const received = [];
      let failures = 2;
      const transport = await open(async (envelopes) =>
        failures-- > 0 ? Promise.reject(new Error("down")) : received.push(...envelopes),
      );
      const sent = envelope("once");
      await sendUntilTaken(transport, [sent]);
      await expect.poll(() => received).toEqual([sent]);
    });
  });
}

describe.skipIf(!hasBroker)("RabbitMQ alone", () => {
  test("a confirmed event outlives a killed broker, sends fail meanwhile, and both ends reconnect", async () => {
    const received = new Set();
    let isReady = false;
    const transport = await openRabbit(async ([{ payload }]) =>
      isReady ? received.add(payload) : Promise.reject(new Error("not yet")),
    );
    await transport.send([envelope("before")]);
    await broker.kill();
    await expect.poll(transport.problem).toContain("cannot be reached");
    await expect(transport.send([envelope("during")])).rejects.toThrow("cannot be reached");
    isReady = true;
    await broker.start();
    await sendUntilTaken(transport, [envelope("after")]);
    await expect.poll(() => [...received].sort()).toEqual(["after", "before"]);
  }, 150_000);

  test("portals that share an exchange get each other's events", async () => {
    const [exchange, heard] = [randomUUID(), new Set()];
    const [first, second] = await Promise.all(
      ["a", "b"].map((name) =>
        openRabbit(async ([{ payload }]) => heard.add(`${name} ${payload}`), randomUUID(), exchange),
      ),
    );
    await second.send([envelope("hello")]);
    await first.send([envelope("news")]);
    await expect.poll(() => [...heard]).toEqual(expect.arrayContaining(["a news", "b news"]));
  });
});
