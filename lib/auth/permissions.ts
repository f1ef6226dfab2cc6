import { type Principal, sideOf } from "../execution/principal";
import type { Generation } from "../modules/loading/generation";
import { definePermission, type Permission } from "../sdk/permission";

export const viewUsers = definePermission("portico.users.view", "View users");
export const manageUsers = definePermission("portico.users.manage", "Manage users");
export const manageRoles = definePermission("portico.roles.manage", "Manage roles");
export const manageTokens = definePermission("portico.tokens.manage", "Create and revoke API tokens");
export const visitTenants = definePermission("portico.tenants.visit", "Open the portal as a tenant", {
  side: "host",
});

export interface PermissionGroup {
  readonly module: string;
  readonly permissions: Permission[];
}

/** What a role on this side can grant, by module. */
export function listPermissions(generation: Generation, principal: Principal): PermissionGroup[] {
  return [...generation.modules.values()]
    .filter(({ id }) => generation.find(id, principal.tenant?.disabledModules))
    .map(({ manifest, components }) => ({
      module: manifest.name,
      permissions: components
        .flatMap((each) => each.permissions ?? [])
        .filter(({ side }) => !side || side === sideOf(principal)),
    }))
    .filter(({ permissions }) => permissions.length > 0);
}
