import { type Principal, sideOf } from "../../kernel/execution/principal";
import type { Generation } from "../../kernel/loader/generation";
import type { Permission } from "../../sdk/permission";

/** What it takes to see an event, by its own module's definition and not by a copy that another has bundled. */
export function permissionsToSee(
  generation: Generation,
  principal: Principal,
  eventId: string,
): Permission[] {
  const components = generation.modules.get(eventId.split(".")[0] ?? "")?.components ?? [];
  const event = components.flatMap(({ events = [] }) => events).find(({ id }) => id === eventId);
  // No role can grant this one, so only an administrator sees what a module that is gone has left.
  if (!event) return [{ id: `administrator ${eventId}`, title: "Administrator" }];
  if (event.permission) return event.permission === "signed-in" ? [] : [event.permission];
  return components
    .flatMap(({ permissions = [] }) => permissions)
    .filter(({ side }) => !side || side === sideOf(principal));
}
