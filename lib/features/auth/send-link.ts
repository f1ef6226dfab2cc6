import { randomBytes } from "node:crypto";
import { sha256 } from "../../foundation/base/sha256";
import type { HostDb } from "../../foundation/data/host-database";
import { accountLinks } from "../../foundation/data/tables/identity";
import type { Context } from "../../sdk/context";
import { emailSender, tenantUrl } from "../../sdk/outbound";
import type { ComposeEmail } from "../branding";

const purposes = {
  invitation: {
    hours: 7 * 24,
    expiry: "7 days",
    subject: (portal: string) => `Your invitation to ${portal}`,
    opening: (portal: string) => `You have been invited to ${portal}.`,
  },
  reset: {
    hours: 1,
    expiry: "an hour",
    subject: (portal: string) => `Reset your ${portal} password`,
    opening: () => "Someone asked to reset your password. If that was not you, ignore this email.",
  },
};

/** Makes a link that replaces the user's earlier one. Returns it only if it could not be emailed. */
export type SendLink = (
  user: { id: string; email: string },
  purpose: keyof typeof purposes,
  context: Context,
) => Promise<string | undefined>;

export function createSendLink(db: HostDb, composeEmail: ComposeEmail): SendLink {
  return async (user, purpose, context) => {
    const { services, tenant } = context;
    const { hours, subject, opening, expiry } = purposes[purpose];
    const token = randomBytes(32).toString("base64url");
    const values = { hash: sha256(token), expiresAt: new Date(Date.now() + hours * 3600_000) };
    await db
      .insert(accountLinks)
      .values({ userId: user.id, ...values })
      .onConflictDoUpdate({ target: accountLinks.userId, set: values });
    // From the configuration, never from the request, whose Host header a stranger chooses.
    const url = `${services.get(tenantUrl)}/login/password?token=${token}`;
    const sender = services.get(emailSender);
    if (!(await sender.isSetUp())) return url;
    const email = await composeEmail(context, (portal) => ({
      subject: subject(portal),
      paragraphs: [
        opening(portal),
        ...(tenant ? [`Your tenant is ${tenant.name}.`] : []),
        `Choose a password here. The link works once, within ${expiry}.`,
      ],
      link: { label: "Choose a password", url },
    }));
    await sender.send({ to: user.email, ...email });
    return undefined;
  };
}
