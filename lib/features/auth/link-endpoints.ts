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
import { emailSender } from "../../sdk/outbound";
import { recordAudit } from "../audit";
import { emailErrors } from "../email";
import { setPassword } from "./accounts";
import { authErrors } from "./errors";
import { passwordSchema } from "./passwords";
import type { SendLink } from "./send-link";
import { signInEntry } from "./sign-in-entry";
import { countAttempt, refuseIfThrottled } from "./throttle";

export function linkEndpoints(db: HostDb, sendLink: SendLink) {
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
          if (user?.passwordHash) await sendLink(user, "reset", side);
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
