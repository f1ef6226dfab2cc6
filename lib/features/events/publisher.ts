import { groupBy } from "../../foundation/base/group-by";
import { withTimeout } from "../../foundation/base/with-timeout";
import type { ConnectionTarget } from "../../foundation/data/connection-strings/connection-target";
import type { OutboxMessage } from "../../foundation/data/outbox";
import type { Kernel } from "../../kernel/create-kernel";
import type { Work } from "../../kernel/execution/work";
import { hostTenantId } from "../../sdk/database-names";
import type { DatabaseOf } from "../databases";
import { type Draft, type OutboxRelay, type Sink, writeToOutbox } from "../outbox";
import type { DeliveryStore } from "./delivery-store";
import type { Dispatcher } from "./dispatcher";
import type { Envelope } from "./transport";

export interface PublisherParts extends Pick<Kernel, "config" | "host"> {
  readonly relay: OutboxRelay;
  readonly store: DeliveryStore;
  readonly dispatcher: Dispatcher;
  readonly databaseOf: DatabaseOf;
}

/** Writes an event or a job to the outbox, in the work's transaction. */
export type Publish = (work: Work, draft: Draft) => Promise<void>;

export async function toEnvelopes(store: DeliveryStore, messages: OutboxMessage[]): Promise<Envelope[]> {
  const slugs = await store.slugsOf(messages.map(({ tenantId }) => tenantId));
  return messages.map(({ id, name, tenantId, payload, depth }) => {
    const tenant = tenantId === hostTenantId ? null : { id: tenantId, slug: slugs.get(tenantId) ?? "" };
    return { id, name, tenant, payload: JSON.parse(payload), depth };
  });
}

export function createPublisher({
  config,
  host,
  relay,
  store,
  dispatcher,
  databaseOf,
}: PublisherParts): Publish {
  /** Delivers events right after the commit, so that the page rendered after an action shows their effects. */
  async function attemptAtOnce(
    side: string,
    written: readonly { target: ConnectionTarget; position: string }[],
  ): Promise<void> {
    const { firstAttemptSeconds } = config.events;
    const ids: number[] = [];
    const accept: Sink = async (messages) =>
      ids.push(...(await store.addEvents(await toEnvelopes(store, messages), firstAttemptSeconds)));
    for (const [target, rows] of groupBy(written, (each) => each.target))
      await relay.relay(target, "event", accept, { positions: rows.map(({ position }) => position) });
    await dispatcher.attemptEarly(side, ids);
  }

  const published = new WeakMap<Work, { target: ConnectionTarget; position: string }[]>();
  return async (work, draft) => {
    const target = await chooseOutbox(work, draft.name, databaseOf, host.target);
    const position = await writeToOutbox(work, target, draft);
    // Only a request has someone waiting to see the effect.
    if (draft.kind !== "event" || config.brokerUrl || !work.origin) return;
    const written = published.get(work) ?? [];
    published.set(work, written);
    if (written.push({ target, position }) > 1) return;
    // Whatever this leaves undone, the relay and the jobs pick up.
    work.afterCommit.push(() =>
      withTimeout(
        attemptAtOnce(work.principal.tenant?.id ?? hostTenantId, written),
        config.events.firstAttemptSeconds * 1000,
        () => new Error("Timed out"),
      ).catch(() => {}),
    );
  };
}

/** Picks the outbox: the database of the message's module if this work writes to it, otherwise the caller's. */
async function chooseOutbox(
  work: Work,
  name: string,
  databaseOf: DatabaseOf,
  hostTarget: ConnectionTarget,
): Promise<ConnectionTarget> {
  const { modules } = work.generation;
  const [owner, caller] = [modules.get(name.split(".")[0] ?? ""), modules.get(work.moduleId)];
  const ofOwner = owner?.database && (await databaseOf(work, owner));
  if (ofOwner && work.unit.isWritingTo(ofOwner)) return ofOwner;
  return caller?.database ? databaseOf(work, caller) : (work.unit.targets[0] ?? ofOwner ?? hostTarget);
}
