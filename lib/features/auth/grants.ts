import type { roles } from "../../foundation/data/tables/identity";
import { can, type Principal } from "../../kernel/execution/principal";
import { authErrors } from "./errors";

type Grant = Pick<typeof roles.$inferSelect, "isAdministrator" | "permissions">;

/** Prevents privilege escalation: callers can only grant or manage permissions that they hold themselves. */
export function refuseEscalation(principal: Principal, grants: readonly Grant[]): void {
  const isHeld = ({ isAdministrator, permissions }: Grant): boolean =>
    principal.permissions === "all" ||
    (!isAdministrator && permissions.every((id) => can(principal, { id })));
  if (grants.every(isHeld)) return;
  throw authErrors.Escalation();
}
