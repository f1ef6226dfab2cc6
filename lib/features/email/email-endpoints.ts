import { z } from "zod";
import { emailSchema } from "../../foundation/base/email-schema";
import { defineEndpoint } from "../../sdk/api";
import type { Context } from "../../sdk/context";
import { type Email, emailSender } from "../../sdk/outbound";
import { manageEmail } from "./permissions";

export type Send = (email: Email, context: Context, messageId?: string) => Promise<string>;

export function emailEndpoints(send: Send) {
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
      run: async ({ to }, context) => ({
        answer: await send(
          { to, subject: "Test email from Portico", text: "Outgoing email works." },
          context,
        ),
      }),
    }),
  };
}
