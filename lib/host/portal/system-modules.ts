import { viewAudit } from "../../features/audit/permissions";
import {
  manageRoles,
  manageSso,
  manageTokens,
  manageUsers,
  viewUsers,
  visitTenants,
} from "../../features/auth/permissions";
import { ssoSettings } from "../../features/auth/sso-settings";
import { emailSettings } from "../../features/email/email-settings";
import { manageEmail } from "../../features/email/permissions";
import { manageEvents } from "../../features/events/permissions";
import { manageModules, viewModules } from "../../features/marketplace/permissions";
import { manageSettings } from "../../features/settings/permissions";
import { manageConnections, manageTenants, viewTenants } from "../../features/tenancy/permissions";
import { portalVersion } from "../../foundation/base/portal-package";
import type { SystemModule } from "../../kernel/loader/module-instance";
import { defineApi, type Endpoints } from "../../sdk/api";
import { type ComponentOptions, defineComponent } from "../../sdk/component";
import type { Job } from "../../sdk/jobs";
import { portalModuleId } from "../../sdk/names";
import { portalEvents } from "../../sdk/portal-events";

function systemModule(
  about: { id: string; name: string; icon: string; description: string },
  component: Omit<ComponentOptions, "id">,
): SystemModule {
  const dependencies: Record<string, string> =
    about.id === portalModuleId ? {} : { [portalModuleId]: portalVersion };
  return {
    manifest: { ...about, version: portalVersion, publisher: "Portico", portal: portalVersion, dependencies },
    components: [defineComponent({ id: "core", ...component })],
  };
}

/** The portal's own menus, permissions and API go the same way as any module's. */
export function systemModules(endpoints: Endpoints, emailJob: Job): SystemModule[] {
  return [
    systemModule(
      {
        id: portalModuleId,
        name: "Portal",
        icon: "landmark",
        description: "The dashboard, the marketplace and the management API.",
      },
      {
        permissions: [viewModules, manageModules, manageEvents, manageSettings, viewAudit],
        events: Object.values(portalEvents),
        apis: [defineApi({ version: "1.0", endpoints })],
        menus: [
          { id: "dashboard", title: "Dashboard", path: "/", icon: "layout-dashboard", order: 0 },
          { id: "platform", title: "Platform", order: 1000 },
          {
            id: "events",
            title: "Events",
            path: "/admin/events",
            icon: "radio-tower",
            parent: "platform",
            order: 40,
            permission: manageEvents,
          },
          {
            id: "audit",
            title: "Audit trail",
            path: "/admin/audit",
            icon: "scroll-text",
            parent: "platform",
            order: 50,
            permission: viewAudit,
          },
          { id: "setup", title: "Set-up", order: 1200 },
          {
            id: "settings",
            title: "Module settings",
            path: "/admin/settings",
            icon: "sliders-horizontal",
            parent: "setup",
            order: 10,
            permission: manageSettings,
          },
          {
            id: "modules",
            title: "Modules",
            path: "/admin/modules",
            icon: "blocks",
            parent: "platform",
            order: 10,
            permission: viewModules,
          },
          {
            id: "api",
            title: "API explorer",
            path: "/swagger",
            icon: "braces",
            parent: "platform",
            order: 90,
            permission: manageTokens,
          },
        ],
      },
    ),
    systemModule(
      {
        id: "identity",
        name: "Identity",
        icon: "users",
        description: "Users, roles, sign-in and API tokens.",
      },
      {
        permissions: [viewUsers, manageUsers, manageRoles, manageTokens, manageSso],
        settings: [ssoSettings],
        menus: [
          {
            id: "sso",
            title: "Single sign-on",
            path: "/admin/sso",
            icon: "fingerprint",
            parent: "access",
            order: 40,
            permission: manageSso,
          },
          { id: "access", title: "Access", order: 1100 },
          {
            id: "users",
            title: "Users",
            path: "/admin/users",
            icon: "users",
            parent: "access",
            order: 10,
            permission: viewUsers,
          },
          {
            id: "roles",
            title: "Roles",
            path: "/admin/roles",
            icon: "shield",
            parent: "access",
            order: 20,
            permission: manageRoles,
          },
          {
            id: "tokens",
            title: "API tokens",
            path: "/admin/tokens",
            icon: "key-round",
            parent: "access",
            order: 30,
            permission: manageTokens,
          },
        ],
      },
    ),
    systemModule(
      {
        id: "email",
        name: "Email",
        icon: "mail",
        description: "Sends modules' email, invitations and password resets.",
      },
      {
        permissions: [manageEmail],
        settings: [emailSettings],
        jobs: [emailJob],
        menus: [
          {
            id: "server",
            title: "Outgoing email",
            path: "/admin/email",
            icon: "mail",
            parent: "portico.setup",
            order: 20,
            permission: manageEmail,
          },
        ],
      },
    ),
    systemModule(
      {
        id: "tenancy",
        name: "Tenancy",
        icon: "building-2",
        description: "Tenants, their databases and their migrations.",
      },
      {
        permissions: [viewTenants, manageTenants, manageConnections, visitTenants],
        menus: [
          {
            id: "tenants",
            title: "Tenants",
            path: "/admin/tenants",
            icon: "building-2",
            parent: "portico.platform",
            order: 20,
            permission: viewTenants,
          },
          {
            id: "databases",
            title: "Databases",
            path: "/admin/databases",
            icon: "database",
            parent: "portico.platform",
            order: 30,
            permission: manageConnections,
          },
        ],
      },
    ),
  ];
}
