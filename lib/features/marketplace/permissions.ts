import { definePermission } from "../../sdk/permission";

export const viewModules = definePermission("portico.modules.view", "View modules", { side: "host" });
export const manageModules = definePermission("portico.modules.manage", "Install and manage modules", {
  needs: [viewModules],
  side: "host",
});
