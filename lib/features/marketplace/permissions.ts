import { definePermission } from "../../sdk/permission";
import { viewModules } from "../../sdk/portal-permissions";

export { viewModules };

export const manageModules = definePermission("portico.modules.manage", "Install and manage modules", {
  needs: [viewModules],
  side: "host",
});
