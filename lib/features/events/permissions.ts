import { definePermission } from "../../sdk/permission";

export const manageEvents = definePermission(
  "portico.events.manage",
  "View, replay and discard events and jobs",
  { side: "host" },
);
