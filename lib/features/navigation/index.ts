import type { RequestScope } from "../../kernel/execution/request-scope";
import { defineFeature } from "../../kernel/feature";
import { menuKind } from "./menu-kind";
import { readNavigation } from "./read-navigation";

export type { NavigationItem } from "./read-navigation";

/** Menus, which are stored when a module is installed and read without running any of its code. */
export const navigationFeature = defineFeature({
  needs: {},
  create: ({ config, db }) => ({
    kinds: [menuKind(config.hostId)],
    menus: [
      { id: "dashboard", title: "Dashboard", path: "/", icon: "layout-dashboard", order: 0 },
      { id: "platform", title: "Platform", order: 1000 },
      { id: "setup", title: "Set-up", order: 1200 },
    ],
    read: ({ principal, request }: RequestScope) =>
      readNavigation(db, principal, request.path.split("?")[0] ?? "/"),
  }),
});
