import { definePermission } from "../../sdk/permission";

export const manageSettings = definePermission("portico.settings.manage", "Change modules' settings");
