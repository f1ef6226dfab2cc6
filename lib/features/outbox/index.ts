import { outboxTopic } from "../../foundation/data/outbox";
import { defineFeature } from "../../kernel/feature";
import { OutboxRelay } from "./outbox-relay";

export { OutboxRelay, type Sink } from "./outbox-relay";
export { type Draft, outboxInsert, writeToOutbox } from "./outbox-writer";

/** Carries events, jobs, audit entries and row history out of the transaction that wrote them. */
export const outboxFeature = defineFeature({
  needs: {},
  create({ config, host, pool, executor, watchers, log }) {
    const relay = new OutboxRelay({ pool, log });
    executor.onWritten((target, tenantId) => relay.noteWrite(target, tenantId));
    return {
      relay,
      start: () =>
        watchers.watch(outboxTopic, config.events.sweepSeconds, async () => relay.touch(host.target, 0)),
      stop: () => relay.stop(),
    };
  },
});
