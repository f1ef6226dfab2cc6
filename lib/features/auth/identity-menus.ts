import type { Menu } from "../../sdk/component";
import { manageRoles, manageSso, manageTokens, viewUsers } from "./permissions";

const parent = "access";

export const identityMenus: Menu[] = [
  { id: parent, title: "Access", order: 1100 },
  {
    id: "users",
    title: "Users",
    path: "/admin/users",
    icon: "users",
    parent,
    order: 10,
    permission: viewUsers,
  },
  {
    id: "roles",
    title: "Roles",
    path: "/admin/roles",
    icon: "shield",
    parent,
    order: 20,
    permission: manageRoles,
  },
  {
    id: "tokens",
    title: "API tokens",
    path: "/admin/tokens",
    icon: "key-round",
    parent,
    order: 30,
    permission: manageTokens,
  },
  {
    id: "sso",
    title: "Single sign-on",
    path: "/admin/sso",
    icon: "fingerprint",
    parent,
    order: 40,
    permission: manageSso,
  },
];
