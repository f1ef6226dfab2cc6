import { type Principal, sideOf } from "../../kernel/execution/principal";
import type { Generation } from "../../kernel/loader/generation";
import { definePermission, type Permission } from "../../sdk/permission";

export const viewUsers = definePermission("identity.users.view", "View users");
export const manageUsers = definePermission("identity.users.manage", "Manage users", { needs: [viewUsers] });
export const manageRoles = definePermission("identity.roles.manage", "Manage roles");
export const manageTokens = definePermission("identity.tokens.manage", "Create and revoke API tokens");
// Equivalent to full access: a user who controls the identity provider can sign in as anyone.
export const manageSso = definePermission(
  "identity.sso.manage",
  "Set up single sign-on (amounts to full access)",
);
export const impersonateTenants = definePermission("tenancy.tenants.visit", "Open the portal as a tenant", {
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
