import type { TenantRecord } from "../../foundation/data/tables/tenants";
import { commonErrors } from "../../sdk/common-errors";
import type { User } from "../../sdk/context";
import type { Access, Permission, Side } from "../../sdk/permission";

/** Who is asking, and on which side. It is read afresh for every request. */
export interface Principal {
  readonly via: "anonymous" | "session" | "token" | "portal";
  readonly user: User | null;
  readonly tenant: TenantRecord | null;
  readonly permissions: ReadonlySet<string> | "all";
  readonly sessionId?: string;
  /** A host user who has opened the portal as a tenant. */
  readonly isImpersonating?: boolean;
  /** The user is nobody to this tenant, whose audit trail must not name them. */
  readonly isOutsider?: boolean;
}

export const anonymous: Principal = { via: "anonymous", user: null, tenant: null, permissions: new Set() };

/** For work that the portal starts itself. */
export function portalPrincipal(tenant: TenantRecord | null): Principal {
  return { via: "portal", user: null, tenant, permissions: "all" };
}

/** The same caller on another side, which a module's code has taken them to. */
export function crossTo(from: Principal, tenant: TenantRecord | null, isOpenToAll: boolean): Principal {
  const isOfHost = from.user !== null && !from.isOutsider && (!from.tenant || from.isImpersonating === true);
  const isImpersonating = isOfHost && !isOpenToAll && tenant !== null;
  return { ...from, tenant, isImpersonating, isOutsider: !isOfHost || (isOpenToAll && tenant !== null) };
}

/** Who the audit trail says it was. The host's own trail may name anyone. */
export function actorOf({ user, tenant, isImpersonating = false, isOutsider }: Principal): {
  userId?: string;
  userName?: string;
  isVisit: boolean;
} {
  if (isOutsider && tenant) return { isVisit: false };
  return { userId: user?.id, userName: user?.email, isVisit: isImpersonating };
}

export function sideOf({ tenant }: Principal): Side {
  return tenant ? "tenant" : "host";
}

export function can(principal: Principal, { id, side }: Pick<Permission, "id" | "side">): boolean {
  if (side && side !== sideOf(principal)) return false;
  return principal.permissions === "all" || principal.permissions.has(id);
}

export function isAllowed(principal: Principal, access: Access): boolean {
  if (access === "anonymous") return true;
  return principal.via !== "anonymous" && (access === "signed-in" || can(principal, access));
}

export function authorise(principal: Principal, access: Access): void {
  if (isAllowed(principal, access)) return;
  if (principal.via === "anonymous" || typeof access === "string") {
    throw commonErrors.Unauthenticated("Sign in, or send a valid API token.");
  }
  const isWrongSide = access.side && access.side !== sideOf(principal);
  const message = isWrongSide
    ? `Only the ${access.side} side can do this.`
    : `You need the permission "${access.title}". Ask an administrator for it.`;
  throw commonErrors.Forbidden(message);
}
