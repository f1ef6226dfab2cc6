import { definePermission } from "../../sdk/permission";
import { viewTenants } from "../tenancy";

export const managePlans = definePermission("tenancy.plans.manage", "Manage plans, and assign them", {
  side: "host",
  needs: [viewTenants],
});
export const viewOwnPlan = definePermission("tenancy.plan.view", "View the plan and its use", {
  side: "tenant",
});
