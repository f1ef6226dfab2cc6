import { definePermission } from "../../sdk/permission";

export const viewOwnPlan = definePermission("tenancy.plan.view", "View the plan and its use", {
  side: "tenant",
});
