import { definePermission } from "../../sdk/permission";

// Whoever chooses the mail server can read password reset links.
export const manageEmail = definePermission(
  "email.server.manage",
  "Set up outgoing email (amounts to full access)",
);
