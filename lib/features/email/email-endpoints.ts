import { z } from "zod";
import { emailSchema } from "../../foundation/base/email-schema";
import { defineEndpoint } from "../../sdk/api";
import type { Context } from "../../sdk/context";
import { type Email, emailSender } from "../../sdk/outbound";
import type { ComposeEmail } from "../branding";
import { manageEmail } from "./permissions";

export type Send = (email: Email, context: Context, messageId?: string) => Promise<string>;

export function emailEndpoints(send: Send, composeEmail: ComposeEmail) {
  return {
    getEmailStatus: defineEndpoint({
      method: "GET",
      path: "/email",
      summary: "Say whether this side can send email",
      permission: "signed-in",
      input: z.object({}),
      output: z.object({ isSetUp: z.boolean() }),
      run: async (_, { services }) => ({ isSetUp: await services.get(emailSender).isSetUp() }),
    }),
    sendTestEmail: defineEndpoint({
      method: "POST",
      path: "/email/test",
      summary: "Send an email now, and give the server's answer",
      permission: manageEmail,
      input: z.object({ to: emailSchema }),
      output: z.object({ answer: z.string() }),
      async run({ to }, context) {
        const email = await composeEmail(context, (portal) => ({
          subject: `Test email from ${portal}`,
          paragraphs: ["Outgoing email works."],
        }));
        return { answer: await send({ to, ...email }, context) };
      },
    }),
  };
}
