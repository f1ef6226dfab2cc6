import { z } from "zod";
import { defineSettings } from "../../sdk/settings";
import { manageEmail } from "./permissions";

const text = (title: string, description?: string) =>
  z.string().trim().max(2000).optional().meta({ title, description });

const needed = {
  None: [],
  Password: ["user", "password"],
  OAuth2: ["user", "tokenUrl", "clientId", "clientSecret"],
} as const;

const schema = z
  .object({
    host: text("SMTP host", "Such as smtp.office365.com."),
    port: z.int().min(1).max(65535).default(587).meta({ title: "Port" }),
    security: z
      .enum(["STARTTLS", "TLS", "None"])
      .default("STARTTLS")
      .meta({ title: "Encryption", description: "STARTTLS goes with port 587, and TLS with 465." }),
    from: text("Sender", "An address, or Name <address>."),
    authentication: z
      .enum(["Password", "OAuth2", "None"])
      .default("Password")
      .meta({ title: "Authentication" }),
    user: text("User", "The mailbox that sends."),
    password: z.string().max(2000).optional().meta({ title: "Password" }),
    tokenUrl: z
      .url({ protocol: /^https?$/, error: "This is not a web address." })
      .optional()
      .meta({ title: "Token URL" }),
    clientId: text("Client id"),
    clientSecret: text("Client secret"),
    scope: text("Scope", "For Microsoft 365, https://outlook.office365.com/.default."),
  })
  .superRefine((values, context) => {
    if (!values.host) return;
    for (const name of ["from", ...needed[values.authentication]] as const) {
      if (!values[name]) context.addIssue({ code: "custom", path: [name], message: "This is required." });
    }
    if (values.from && !/^[^\r\n]*\S@\S[^\r\n]*$/.test(values.from))
      context.addIssue({ code: "custom", path: ["from"], message: "This is not an email address." });
  });

export const emailSettings = defineSettings({
  id: "email.server",
  title: "Outgoing email",
  schema,
  secrets: ["password", "clientSecret"],
  permission: manageEmail,
  inherit: "whole",
});

export type EmailSettings = z.output<typeof schema>;
