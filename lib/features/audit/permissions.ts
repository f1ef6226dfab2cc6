import { definePermission } from "../../sdk/permission";

export const viewAudit = definePermission("portico.audit.view", "View and export the audit trail");
