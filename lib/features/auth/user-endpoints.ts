import { randomUUID } from "node:crypto";
import { and, eq, inArray, or, type SQL, sql } from "drizzle-orm";
import { z } from "zod";
import { emailSchema } from "../../foundation/base/email-schema";
import type { HostDb } from "../../foundation/data/host-database";
import { ofSide } from "../../foundation/data/of-side";
import { refuseTaken } from "../../foundation/data/refuse-taken";
import { accountLinks, roles, sessions, userRoles, users } from "../../foundation/data/tables/identity";
import { workOf } from "../../kernel/execution/work";
import { defineEndpoint } from "../../sdk/api";
import { commonErrors } from "../../sdk/common-errors";
import { containsText } from "../../sdk/contains-text";
import type { Context } from "../../sdk/context";
import { sortBy } from "../../sdk/list-query";
import { pageInput, pageOf } from "../../sdk/paging";
import { PorticoError } from "../../sdk/portico-error";
import { changeAccounts, setPassword } from "./accounts";
import { refuseEscalation } from "./grants";
import { hashPassword, passwordSchema } from "./passwords";
import { manageUsers, viewUsers } from "./permissions";
import type { SendLink } from "./send-link";
import { reserveUser } from "./user-limit";

const userSchema = z.object({
  id: z.uuid(),
  name: z.string(),
  email: z.string(),
  isEnabled: z.boolean(),
  isInvited: z.boolean().describe("They have no password, and have never signed in."),
  lastSignInAt: z.date().nullable(),
  roles: z.array(z.object({ id: z.uuid(), name: z.string() })),
});

export type UserView = z.output<typeof userSchema>;

const userInput = z.object({
  name: z.string().trim().min(1).max(120),
  email: emailSchema,
  roleIds: z.array(z.uuid()).max(100),
});

const userColumns = {
  id: users.id,
  name: users.name,
  email: users.email,
  isEnabled: users.isEnabled,
  isInvited: sql<boolean>`${users.passwordHash} is null and ${users.lastSignInAt} is null`,
  lastSignInAt: users.lastSignInAt,
  roles: sql<UserView["roles"]>`coalesce((
    select json_agg(json_build_object('id', r.id, 'name', r.name) order by r.name)
    from ${roles} r join ${userRoles} ur on ur."roleId" = r.id where ur."userId" = ${users}.id), '[]')`,
};

const sideOf = ({ tenant }: Context): string | null => tenant?.id ?? null;

/** A user of the caller's side whom the caller may manage. */
async function getManagedUser(db: HostDb, id: string, context: Context): Promise<UserView> {
  const [user] = await db
    .select(userColumns)
    .from(users)
    .where(and(ofSide(users.tenantId, sideOf(context)), eq(users.id, id)));
  if (!user) throw commonErrors.NotFound("This user does not exist. They may have been deleted.");
  await checkRoles(
    db,
    user.roles.map((role) => role.id),
    context,
  );
  return user;
}

async function checkRoles(db: HostDb, roleIds: string[], context: Context): Promise<void> {
  const found = await db
    .select()
    .from(roles)
    .where(and(ofSide(roles.tenantId, sideOf(context)), inArray(roles.id, roleIds)));
  if (found.length < new Set(roleIds).size)
    throw PorticoError.field("roleIds", "One of these roles no longer exists. Reload the page.");
  refuseEscalation(workOf(context).principal, found);
}

async function assignRoles(db: HostDb, userId: string, roleIds: string[], context: Context): Promise<void> {
  await checkRoles(db, roleIds, context);
  await db.delete(userRoles).where(eq(userRoles.userId, userId));
  if (roleIds.length > 0)
    await db.insert(userRoles).values([...new Set(roleIds)].map((roleId) => ({ userId, roleId })));
}

const refuseTakenEmail = refuseTaken("email", "Another user has this email address.");

export function userEndpoints(db: HostDb, sendLink: SendLink) {
  return {
    listUsers: defineEndpoint({
      method: "GET",
      path: "/users",
      summary: "List users",
      permission: viewUsers,
      input: pageInput.extend({
        search: z.string().optional(),
        sort: z.string().optional(),
        status: z.string().optional(),
      }),
      output: pageOf(userSchema),
      async run({ search, sort, status, limit, offset }, context) {
        const where: SQL | undefined = and(
          ofSide(users.tenantId, sideOf(context)),
          or(containsText(users.name, search), containsText(users.email, search)),
          status ? eq(users.isEnabled, status === "enabled") : undefined,
        );
        const order =
          sortBy(sort, { name: users.name, email: users.email, lastSignInAt: users.lastSignInAt }) ??
          users.name;
        const items = await db
          .select(userColumns)
          .from(users)
          .where(where)
          .orderBy(order, users.id)
          .limit(limit)
          .offset(offset);
        return { items, total: await db.$count(users, where) };
      },
    }),
    createUser: defineEndpoint({
      method: "POST",
      path: "/users",
      summary: "Create a user",
      permission: manageUsers,
      input: userInput.extend({
        password: passwordSchema.optional().describe("Leave it out to invite them."),
      }),
      output: userSchema.extend({
        link: z.string().optional().describe("The invitation, if it could not be emailed."),
      }),
      status: 201,
      async run({ name, email, password, roleIds }, context) {
        const values = {
          tenantId: sideOf(context),
          name,
          email,
          passwordHash: password && (await hashPassword(password)),
        };
        const user = await changeAccounts(db, sideOf(context), async (transaction) => {
          await reserveUser(transaction, workOf(context).principal.tenant);
          const id = randomUUID();
          await transaction
            .insert(users)
            .values({ id, ...values })
            .catch(refuseTakenEmail);
          await assignRoles(transaction, id, roleIds, context);
          return getManagedUser(transaction, id, context);
        });
        return { ...user, link: password ? undefined : await sendLink(user, "invitation", context) };
      },
    }),
    inviteUser: defineEndpoint({
      method: "POST",
      path: "/users/[id]/invitation",
      summary: "Email a user a link for choosing a password",
      permission: manageUsers,
      input: z.object({ id: z.uuid() }),
      output: z.object({
        link: z.string().optional().describe("For you to pass on, if no mail server is set up."),
      }),
      run: async ({ id }, context) => ({
        link: await sendLink(await getManagedUser(db, id, context), "invitation", context),
      }),
    }),
    updateUser: defineEndpoint({
      method: "PATCH",
      path: "/users/[id]",
      summary: "Change a user's details, roles, password or status",
      permission: manageUsers,
      input: userInput
        .extend({ isEnabled: z.boolean(), password: passwordSchema })
        .partial()
        .extend({ id: z.uuid() }),
      output: z.void(),
      status: 204,
      run: ({ id, roleIds, password, ...values }, context) =>
        changeAccounts(db, sideOf(context), async (transaction) => {
          await getManagedUser(transaction, id, context);
          await transaction
            .update(users)
            .set({ id, ...values })
            .where(eq(users.id, id))
            .catch(refuseTakenEmail);
          if (roleIds) await assignRoles(transaction, id, roleIds, context);
          // Revoke open invitation and reset links: they would otherwise grant the account's new roles.
          await transaction.delete(accountLinks).where(eq(accountLinks.userId, id));
          if (password) await setPassword(transaction, id, password, workOf(context).principal.sessionId);
          if (values.isEnabled === false) await transaction.delete(sessions).where(eq(sessions.userId, id));
        }),
    }),
    deleteUser: defineEndpoint({
      method: "DELETE",
      path: "/users/[id]",
      summary: "Delete a user, with their sessions and tokens",
      permission: manageUsers,
      input: z.object({ id: z.uuid() }),
      output: z.void(),
      status: 204,
      run: ({ id }, context) =>
        changeAccounts(db, sideOf(context), async (transaction) => {
          await getManagedUser(transaction, id, context);
          await transaction.delete(users).where(eq(users.id, id));
        }),
    }),
  };
}
