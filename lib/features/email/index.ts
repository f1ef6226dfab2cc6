import { z } from "zod";
import { emailSchema } from "../../foundation/base/email-schema";
import { parseInput } from "../../kernel/execution/parse-input";
import { defineFeature } from "../../kernel/feature";
import { currentContext } from "../../sdk/context";
import { defineJob, jobQueue } from "../../sdk/jobs";
import { emailSender } from "../../sdk/outbound";
import type { PorticoError } from "../../sdk/portico-error";
import { brandingFeature } from "../branding";
import { outboundFeature } from "../outbound";
import { settingsFeature } from "../settings";
import type { Send } from "./email-endpoints";
import { emailEndpoints } from "./email-endpoints";
import { emailSettings } from "./email-settings";
import { emailErrors } from "./errors";
import { manageEmail } from "./permissions";
import { SmtpClient } from "./smtp-client";

export { emailErrors } from "./errors";

const messageSchema = z.object({
  to: z.array(emailSchema).min(1).max(50),
  subject: z
    .string()
    .max(500)
    .transform((subject) => subject.replace(/\s+/g, " ")),
  text: z.string().max(300_000),
  html: z.string().max(300_000).optional(),
});

function notSetUp(): PorticoError {
  return emailErrors.EmailNotSetUp(
    "No mail server is set up. An administrator can add one under Outgoing email.",
  );
}

/** Sends email through each side's SMTP server, once the work that asked for it has committed. */
export const emailFeature = defineFeature({
  needs: { settings: settingsFeature, outbound: outboundFeature, branding: brandingFeature },
  create({ cipher, publicUrl }, { settings: { store: settings }, outbound, branding }) {
    const client = new SmtpClient();
    const send: Send = async (email, { tenant }, messageId) => {
      const { values, isOwn } = await settings.read(emailSettings, tenant?.id ?? null);
      if (!values.host) throw notSetUp();
      return client.send(values, outbound.clients[tenant && isOwn ? "tenant" : "host"], email, messageId);
    };
    // Sealed while it waits, since it may hold a link that sets a password.
    const job = defineJob({
      id: "email.send",
      input: z.object({ sealed: z.string() }),
      run: async ({ sealed }, context, { id }) =>
        void (await context.callOutside(() =>
          send(JSON.parse(cipher.open(sealed)), context, `<${id}@${new URL(publicUrl).hostname}>`),
        )),
    });
    return {
      systemModule: {
        id: "email",
        name: "Email",
        icon: "mail",
        description: "Sends modules' email, invitations and password resets.",
      },
      permissions: { manageEmail },
      settings: [emailSettings],
      jobs: [job],
      menus: [
        {
          id: "server",
          title: "Outgoing email",
          path: "/admin/email",
          icon: "mail",
          parent: "portico.setup",
          order: 20,
          permission: manageEmail,
        },
      ],
      endpoints: emailEndpoints(send, branding.composeEmail),
      register: (registry) =>
        registry.addScoped(emailSender, (services) => {
          const isSetUp = async (): Promise<boolean> =>
            Boolean(
              (await settings.read(emailSettings, services.get(currentContext).tenant?.id ?? null)).values
                .host,
            );
          return {
            isSetUp,
            async send(email) {
              const checked = await parseInput(messageSchema, { ...email, to: [email.to].flat() }, 3);
              if (!(await isSetUp())) throw notSetUp();
              await services.get(jobQueue).enqueue(job, { sealed: cipher.seal(JSON.stringify(checked)) });
            },
          };
        }),
    };
  },
});
