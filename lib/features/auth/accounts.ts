import { and, eq, ne, sql } from "drizzle-orm";
import type { HostDb } from "../../foundation/data/host-database";
import { ofSide } from "../../foundation/data/of-side";
import {
  accountLinks,
  attempts,
  roles,
  sessions,
  userRoles,
  users,
} from "../../foundation/data/tables/identity";
import { commonErrors } from "../../sdk/common-errors";
import { authErrors } from "./errors";
import { generatePassword, hashPassword } from "./passwords";

export interface NewAdministrator {
  readonly tenantId: string | null;
  readonly email: string;
  readonly password: string | undefined;
}

/** Gives a side its Administrator role and first user. Returns the password if it had to make one up. */
export async function createAdministrator(
  transaction: HostDb,
  { tenantId, email, password }: NewAdministrator,
): Promise<string | undefined> {
  const chosen = password ?? generatePassword();
  const values = {
    tenantId,
    email: email.toLowerCase(),
    name: "Administrator",
    passwordHash: await hashPassword(chosen),
  };
  const [user] = await transaction.insert(users).values(values).returning();
  const [role] = await transaction
    .insert(roles)
    .values({ tenantId, name: "Administrator", isAdministrator: true })
    .returning();
  await transaction.insert(userRoles).values({ userId: user?.id as string, roleId: role?.id as string });
  return password === undefined ? chosen : undefined;
}

export function ensureHostAdministrator(
  db: HostDb,
  email: string,
  password: string | undefined,
): Promise<string | undefined> {
  return changeAccounts(db, null, async (transaction) => {
    const isFirst = (await transaction.$count(users, ofSide(users.tenantId, null))) === 0;
    return isFirst ? createAdministrator(transaction, { tenantId: null, email, password }) : undefined;
  });
}

/** The enabled administrators of a side, oldest first. */
export function listAdministrators(
  db: HostDb,
  tenantId: string | null,
): Promise<{ id: string; email: string }[]> {
  return db
    .select({ id: users.id, email: users.email })
    .from(users)
    .innerJoin(userRoles, eq(userRoles.userId, users.id))
    .innerJoin(roles, and(eq(roles.id, userRoles.roleId), eq(roles.isAdministrator, true)))
    .where(and(ofSide(users.tenantId, tenantId), eq(users.isEnabled, true)))
    .orderBy(users.createdAt);
}

/** Makes a change to a side's users, one at a time, and undoes it if no administrator would be left. */
export function changeAccounts<T>(
  db: HostDb,
  tenantId: string | null,
  change: (transaction: HostDb) => Promise<T>,
): Promise<T> {
  return db.transaction(async (transaction) => {
    await transaction.execute(
      sql`select pg_advisory_xact_lock(hashtext('portico accounts'), hashtext(${tenantId ?? ""}))`,
    );
    const result = await change(transaction);
    if ((await listAdministrators(transaction, tenantId)).length > 0) return result;
    throw authErrors.LastAdministrator();
  });
}

/** Also ends the user's sessions, but for the one that is making the change. */
export async function setPassword(
  db: HostDb,
  userId: string,
  password: string,
  keptSessionId?: string,
): Promise<void> {
  await db
    .update(users)
    .set({ passwordHash: await hashPassword(password) })
    .where(eq(users.id, userId));
  await db.delete(accountLinks).where(eq(accountLinks.userId, userId));
  await db
    .delete(sessions)
    .where(and(eq(sessions.userId, userId), keptSessionId ? ne(sessions.id, keptSessionId) : undefined));
}

/** Account recovery for an operator with database access. Also clears sign-in throttling. */
export async function resetPassword(db: HostDb, tenantId: string | null, email: string): Promise<string> {
  const [user] = await db
    .select()
    .from(users)
    .where(and(ofSide(users.tenantId, tenantId), eq(users.email, email.trim().toLowerCase())));
  if (!user)
    throw commonErrors.NotFound(`There is no user ${email} on that side. Check the address and --tenant.`);
  const password = generatePassword();
  await setPassword(db, user.id, password);
  await db.delete(attempts);
  return password;
}
