import { randomBytes } from "node:crypto";
import { and, eq, gt, sql } from "drizzle-orm";
import { z } from "zod";
import { emailSchema } from "../../foundation/base/email-schema";
import { sha256 } from "../../foundation/base/sha256";
import type { HostDb } from "../../foundation/data/host-database";
import { ofSide } from "../../foundation/data/of-side";
import { accountLinks, users } from "../../foundation/data/tables/identity";
import { tenants } from "../../foundation/data/tables/tenants";
import { findTenant, slugOf } from "../../kernel/execution/find-tenant";
import { workOf } from "../../kernel/execution/work";
import { defineEndpoint } from "../../sdk/api";
import type { Context } from "../../sdk/context";
import { emailSender, publicUrl } from "../../sdk/outbound";
import { recordAudit } from "../audit";
import { emailErrors } from "../email";
import { setPassword } from "./accounts";
import { authErrors } from "./errors";
import { passwordSchema } from "./passwords";
import { signInEntry } from "./sign-in-entry";
import { countAttempt, refuseIfThrottled } from "./throttle";

const purposes = {
  invitation: {
    hours: 7 * 24,
    subject: "Your invitation to Portico",
    opening: "You have been invited to Portico.",
    expiry: "7 days",
  },
  reset: {
    hours: 1,
    subject: "Reset your Portico password",
    opening: "Someone asked to reset your password. If that was not you, ignore this email.",
    expiry: "an hour",
  },
};

/** Makes a link that replaces the user's earlier one. Returns it only if it could not be emailed. */
export async function sendLink(
  db: HostDb,
  user: { id: string; email: string },
  purpose: keyof typeof purposes,
  { services, tenant }: Context,
): Promise<string | undefined> {
  const { hours, subject, opening, expiry } = purposes[purpose];
  const token = randomBytes(32).toString("base64url");
  const values = { hash: sha256(token), expiresAt: new Date(Date.now() + hours * 3600_000) };
  await db
    .insert(accountLinks)
    .values({ userId: user.id, ...values })
    .onConflictDoUpdate({ target: accountLinks.userId, set: values });
  // From the configuration, never from the request, whose Host header a stranger chooses.
  const link = `${services.get(publicUrl)}/login/password?token=${token}`;
  const sender = services.get(emailSender);
  if (!(await sender.isSetUp())) return link;
  const side = tenant ? `\n\nYour tenant is ${tenant.name}.` : "";
  await sender.send({
    to: user.email,
    subject,
    text: `${opening}\n\nChoose a password here. The link works once, within ${expiry}.\n\n${link}${side}\n`,
  });
  return undefined;
}

export function linkEndpoints(db: HostDb) {
  const isLive = (token: string) =>
    and(eq(accountLinks.hash, sha256(token)), gt(accountLinks.expiresAt, sql`now()`));
  return {
    requestPasswordReset: defineEndpoint({
      method: "POST",
      path: "/account/reset",
      summary: "Email a reset link. The answer is the same whether or not the account exists",
      permission: "anonymous",
      input: z.object({ email: emailSchema, tenant: z.string().max(200).default("") }),
      output: z.void(),
      status: 204,
      async run({ email, tenant: name }, context) {
        const limits = new Map([
          [`reset ${slugOf(name)} ${email}`, 3],
          [`reset ${workOf(context).origin?.address}`, 30],
        ]);
        await refuseIfThrottled(db, limits);
        await countAttempt(db, limits, 3600);
        const named = name.trim() ? await findTenant(db, name) : null;
        const tenant = named?.isSuspended ? undefined : named;
        await context.asTenant(tenant?.id ?? null, async (side) => {
          if (!(await side.services.get(emailSender).isSetUp())) {
            throw emailErrors.EmailNotSetUp(
              "This portal has no mail server, so it cannot send a link. Ask an administrator for one.",
            );
          }
          const isUser = and(
            ofSide(users.tenantId, tenant?.id ?? null),
            eq(users.email, email),
            eq(users.isEnabled, true),
          );
          const [user] = tenant === undefined ? [] : await db.select().from(users).where(isUser);
          // No reset link for a user without a password: setting one would bypass the identity provider.
          if (user?.passwordHash) await sendLink(db, user, "reset", side);
        });
      },
    }),
    checkLink: defineEndpoint({
      method: "POST",
      path: "/account/link",
      summary: "Say whose link this is, if it still works",
      permission: "anonymous",
      input: z.object({ token: z.string().max(200) }),
      output: z.object({ email: z.string(), tenant: z.string().nullable() }).nullable(),
      async run({ token }) {
        const [row] = await db
          .select({ email: users.email, tenant: tenants.name })
          .from(accountLinks)
          .innerJoin(users, eq(users.id, accountLinks.userId))
          .leftJoin(tenants, eq(tenants.id, users.tenantId))
          .where(isLive(token));
        return row ?? null;
      },
    }),
    choosePassword: defineEndpoint({
      method: "POST",
      path: "/account/link/password",
      summary: "Set a password with a link's token",
      permission: "anonymous",
      input: z.object({ token: z.string().max(200), password: passwordSchema }),
      output: z.void(),
      status: 204,
      run: ({ token, password }, context) =>
        db.transaction(async (transaction) => {
          const [link] = await transaction.delete(accountLinks).where(isLive(token)).returning();
          if (!link) throw authErrors.LinkExpired();
          await setPassword(transaction, link.userId, password);
          const [user] = await transaction.select().from(users).where(eq(users.id, link.userId));
          await recordAudit(
            transaction,
            signInEntry({
              action: "Choose a password by link",
              email: user?.email ?? "",
              userId: link.userId,
              tenantId: user?.tenantId,
              origin: workOf(context).origin,
            }),
          );
        }),
    }),
  };
}
