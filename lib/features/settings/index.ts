import { defineFeature } from "../../kernel/feature";
import { manageSettings } from "./permissions";
import { secretKind } from "./secret-kind";
import { settingsEndpoints } from "./settings-endpoints";
import { settingsKind } from "./settings-kind";
import { SettingsStore } from "./settings-store";

export type { SettingsView } from "./settings-endpoints";
export { SettingsStore } from "./settings-store";

/** Settings that modules declare, for the host and for each tenant. */
export const settingsFeature = defineFeature({
  needs: {},
  create({ db, cipher }) {
    const store = new SettingsStore(db, cipher);
    return {
      store,
      permissions: { manageSettings },
      menus: [
        {
          id: "settings",
          title: "Module settings",
          path: "/admin/settings",
          icon: "sliders-horizontal",
          parent: "setup",
          order: 10,
          permission: manageSettings,
        },
      ],
      kinds: [settingsKind(db, store), secretKind(db, cipher)],
      endpoints: settingsEndpoints(store),
    };
  },
});
