import { randomBytes } from "node:crypto";
import { and, desc, eq, inArray } from "drizzle-orm";
import { z } from "zod";
import { sha256 } from "../../foundation/base/sha256";
import type { HostDb } from "../../foundation/data/host-database";
import { ofSide } from "../../foundation/data/of-side";
import { tokens, users } from "../../foundation/data/tables/identity";
import { workOf } from "../../kernel/execution/work";
import { defineEndpoint } from "../../sdk/api";
import { commonErrors } from "../../sdk/common-errors";
import { containsText } from "../../sdk/contains-text";
import type { Context } from "../../sdk/context";
import { sortBy } from "../../sdk/list-query";
import { pageInput, pageOf } from "../../sdk/paging";
import { authErrors } from "./errors";
import { manageTokens } from "./permissions";
import { checkGrantable } from "./role-endpoints";

export const tokenInput = z.object({
  name: z.string().trim().min(1).max(80),
  expiresInDays: z.int().min(1).max(3650).default(90),
  permissions: z.array(z.string()).max(5000).optional().describe("Leave this out for all of your own."),
});

const createdSchema = z.object({
  id: z.uuid(),
  token: z.string().describe("Shown this once."),
  expiresAt: z.date(),
});

/** Only the hash is stored. A fast one will do, since the token is random and long. */
export async function createToken(
  db: HostDb,
  userId: string,
  input: z.output<typeof tokenInput>,
): Promise<z.output<typeof createdSchema>> {
  const token = `ptc_${randomBytes(32).toString("base64url")}`;
  const expiresAt = new Date(Date.now() + input.expiresInDays * 86_400_000);
  const values = { userId, name: input.name, permissions: input.permissions, hash: sha256(token), expiresAt };
  const [row] = await db.insert(tokens).values(values).returning({ id: tokens.id });
  return { id: row?.id as string, token, expiresAt };
}

export function tokenEndpoints(db: HostDb) {
  // Administrators see every token of their side, so that they can revoke any.
  const visibleTo = (context: Context) =>
    workOf(context).principal.permissions === "all"
      ? inArray(
          tokens.userId,
          db
            .select({ id: users.id })
            .from(users)
            .where(ofSide(users.tenantId, context.tenant?.id ?? null)),
        )
      : eq(tokens.userId, context.user?.id as string);
  return {
    listTokens: defineEndpoint({
      method: "GET",
      path: "/tokens",
      summary: "List API tokens",
      permission: manageTokens,
      input: pageInput.extend({ search: z.string().optional(), sort: z.string().optional() }),
      output: pageOf(
        z.object({
          id: z.uuid(),
          name: z.string(),
          owner: z.string(),
          permissions: z.array(z.string()).nullable(),
          createdAt: z.date(),
          expiresAt: z.date(),
        }),
      ),
      async run({ search, sort, limit, offset }, context) {
        const where = and(visibleTo(context), containsText(tokens.name, search));
        const rows = await db
          .select({ token: tokens, owner: users.name })
          .from(tokens)
          .innerJoin(users, eq(users.id, tokens.userId))
          .where(where)
          .orderBy(
            sortBy(sort, { name: tokens.name, expiresAt: tokens.expiresAt }) ?? desc(tokens.createdAt),
            tokens.id,
          )
          .limit(limit)
          .offset(offset);
        return {
          items: rows.map(({ token, owner }) => ({ ...token, owner })),
          total: await db.$count(tokens, where),
        };
      },
    }),
    createToken: defineEndpoint({
      method: "POST",
      path: "/tokens",
      summary: "Create an API token. Needs a session",
      permission: manageTokens,
      input: tokenInput,
      output: createdSchema,
      status: 201,
      async run(input, context) {
        const { via, user, isImpersonating } = workOf(context).principal;
        // A token that could make others would outlive its own expiry and limits.
        if (via !== "session" || !user || isImpersonating) {
          throw authErrors.SessionNeeded(
            'Sign in as the token\'s owner to create one, or use "portico token create".',
          );
        }
        return createToken(db, user.id, {
          ...input,
          permissions: input.permissions && checkGrantable(input.permissions, context),
        });
      },
    }),
    revokeToken: defineEndpoint({
      method: "DELETE",
      path: "/tokens/[id]",
      summary: "Revoke an API token",
      permission: manageTokens,
      input: z.object({ id: z.uuid() }),
      output: z.void(),
      status: 204,
      async run({ id }, context) {
        const rows = await db
          .delete(tokens)
          .where(and(eq(tokens.id, id), visibleTo(context)))
          .returning({ id: tokens.id });
        if (rows.length === 0)
          throw commonErrors.NotFound("This token does not exist. It may have been revoked.");
      },
    }),
  };
}
