import { eq } from "drizzle-orm";
import { publishFromHost } from "../../foundation/data/outbox";
import { deliveries, subscriptions } from "../../foundation/data/tables/messages";
import { checkAccess } from "../../kernel/execution/check-access";
import { type ContributionKind, checkIds, checkOwnIds } from "../../kernel/loader/contribution-kind";
import { portalEvents } from "../../sdk/portal-events";
import { anyEvent, type DeliveryStore } from "./delivery-store";
import { handlersOf } from "./recipients";

const moduleEvents = {
  installed: portalEvents.moduleInstalled,
  updated: portalEvents.moduleUpdated,
  enabled: portalEvents.moduleEnabled,
  disabled: portalEvents.moduleDisabled,
};

export function eventKind(store: DeliveryStore): ContributionKind {
  return {
    check(module) {
      checkOwnIds(
        module,
        "event",
        module.components.flatMap(({ events = [] }) => events.map(({ id }) => id)),
      );
      for (const { id, permission = "signed-in" } of module.components.flatMap(({ events = [] }) => events))
        checkAccess(module, `The event "${id}"`, { permission });
      checkIds(
        "event handler",
        handlersOf(module).map(({ id }) => id),
      );
      const loose = handlersOf(module).find(({ event }) => event !== "any" && typeof event?.id !== "string");
      if (loose) throw new Error(`The event handler "${loose.id}" names no event.`);
    },
    async commit(module, transaction) {
      const rows = handlersOf(module)
        .filter(({ event }) => event === "any" || !event.isLocal)
        .map(({ id, event }) => ({
          event: event === "any" ? anyEvent : event.id,
          moduleId: module.id,
          handlerId: id,
        }));
      await transaction.delete(subscriptions).where(eq(subscriptions.moduleId, module.id));
      if (rows.length > 0) await transaction.insert(subscriptions).values(rows);
    },
    async changed({ kind, moduleId, version }, transaction) {
      if (kind !== "uninstalled" && kind !== "repaired")
        await publishFromHost(transaction, moduleEvents[kind], { moduleId, version });
    },
    async purge(moduleId) {
      await store.remove(eq(deliveries.moduleId, moduleId));
    },
  };
}
