import { z } from "zod";
import { parseInput } from "../../kernel/execution/parse-input";
import type { Core, Feature } from "../../kernel/feature";
import { defineEndpoint } from "../../sdk/api";
import { type Context, currentContext } from "../../sdk/context";
import { defineJob, type Job, jobQueue } from "../../sdk/jobs";
import { type Email, emailSender } from "../../sdk/outbound";
import { PorticoError } from "../../sdk/portico-error";
import { emailSchema } from "../auth/passwords";
import type { OutboundFeature } from "../outbound";
import type { SettingsStore } from "../settings/settings-store";
import { emailSettings } from "./email-settings";
import { manageEmail } from "./permissions";
import { SmtpClient } from "./smtp-client";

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
  return new PorticoError(
    "conflict",
    "EmailNotSetUp",
    "No mail server is set up. An administrator can add one under Outgoing email.",
  );
}

type Send = (email: Email, context: Context, messageId?: string) => Promise<string>;

function emailEndpoints(send: Send) {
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

export interface EmailFeature extends Feature {
  readonly job: Job;
  readonly endpoints: ReturnType<typeof emailEndpoints>;
}

export function createEmail(
  { cipher, publicUrl }: Core,
  settings: SettingsStore,
  outbound: OutboundFeature,
): EmailFeature {
  const client = new SmtpClient();
  const send: Send = async (email, { tenant }, messageId) => {
    const { values, isOwn } = await settings.read(emailSettings, tenant?.id ?? null);
    if (!values.host) throw notSetUp();
    return client.send(values, outbound.lineFor(tenant && isOwn ? "tenant" : "host"), email, messageId);
  };
  // Sealed while it waits, since it may hold a link that sets a password.
  const job = defineJob({
    id: "email.send",
    input: z.object({ sealed: z.string() }),
    run: async ({ sealed }, context, { id }) =>
      void (await send(JSON.parse(cipher.open(sealed)), context, `<${id}@${new URL(publicUrl).hostname}>`)),
  });
  return {
    job,
    endpoints: emailEndpoints(send),
    register: (registry) =>
      registry.addScoped(emailSender, (services) => {
        const isSetUp = async (): Promise<boolean> =>
          Boolean(
            (await settings.read(emailSettings, services.get(currentContext).tenant?.id ?? null)).values.host,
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
}
