import { and, eq, gt, lt, sql } from "drizzle-orm";
import { describeError } from "../../foundation/base/describe-error";
import type { Config } from "../../foundation/config/load-config";
import type { HostDb } from "../../foundation/data/host-database";
import { ofSide } from "../../foundation/data/of-side";
import { attempts, sessions, users } from "../../foundation/data/tables/identity";
import type { TenantRecord } from "../../foundation/data/tables/tenants";
import { executionErrors } from "../../kernel/execution/errors";
import { findTenant, slugOf } from "../../kernel/execution/find-tenant";
import type { Origin } from "../../kernel/execution/work";
import type { Admission } from "../../kernel/fairness/admission";
import { anonymousParty } from "../../kernel/fairness/fairness";
import { isUuid } from "../../sdk/is-uuid";
import { authErrors } from "./errors";
import { verifyPassword } from "./passwords";
import type { RecordSignIn } from "./sign-in-entry";
import { countAttempt, forgetAttempts, refuseIfThrottled } from "./throttle";

export interface Credentials {
  readonly email: string;
  readonly password: string;
  /** Blank for the host side. */
  readonly tenant: string;
  readonly address: string;
}

type UserRecord = typeof users.$inferSelect;

/** Sessions are rows, and the cookie only names one, so ending a session takes effect at once. */
export class Sessions {
  constructor(
    private readonly db: HostDb,
    private readonly options: Config["signIn"],
    private readonly admission: Admission,
    private readonly record: RecordSignIn,
  ) {}

  /** Returns the new session's id. */
  async signIn(credentials: Credentials, origin?: Origin): Promise<string> {
    const tenant = credentials.tenant.trim() ? await findTenant(this.db, credentials.tenant) : null;
    const user = await this.admission.onHostDatabase(
      anonymousParty,
      `${credentials.address} ${tenant?.id}`,
      () => this.checkPassword(credentials, tenant),
    );
    const email = user?.email ?? (await this.knownEmail(credentials.email, tenant));
    const record = { action: "Sign in", email, userId: user?.id, tenantId: tenant?.id, origin };
    try {
      if (!user) throw authErrors.WrongCredentials();
      const sessionId = await this.begin(user, tenant ?? null);
      await this.record(record);
      return sessionId;
    } catch (error) {
      await this.record({ ...record, error: describeError(error) });
      throw error;
    }
  }

  /** The typed email if an account has it, otherwise blank: people sometimes type a password into that field. */
  private async knownEmail(typed: string, tenant: TenantRecord | null | undefined): Promise<string> {
    const email = typed.trim().toLowerCase();
    return (await this.db.$count(
      users,
      and(ofSide(users.tenantId, tenant?.id ?? null), eq(users.email, email)),
    )) > 0
      ? email
      : "";
  }

  /** For a user who has proved who they are. */
  async begin(user: UserRecord, tenant: TenantRecord | null): Promise<string> {
    if (tenant?.isSuspended)
      throw executionErrors.TenantSuspended(`${tenant.name} is suspended. Contact whoever runs this portal.`);
    if (!user.isEnabled) throw authErrors.UserDisabled();
    const expiresAt = new Date(Date.now() + this.options.sessionHours * 3600_000);
    const [session] = await this.db.insert(sessions).values({ userId: user.id, expiresAt }).returning();
    await this.db.update(users).set({ lastSignInAt: new Date() }).where(eq(users.id, user.id));
    return session?.id as string;
  }

  /** Returns the user if the password is correct. `tenant` is null for the host, and undefined if unknown. */
  checkPassword(
    { email, password, address, ...given }: Credentials,
    tenant: TenantRecord | null | undefined,
  ): Promise<UserRecord | undefined> {
    const { maxFailures, windowSeconds } = this.options;
    const login = email.trim().toLowerCase();
    const account = JSON.stringify([tenant?.slug ?? slugOf(given.tenant), login]);
    // The tight limit is per address, so that a stranger cannot easily lock the owner out.
    const fromHere = `${account} ${address}`;
    const limits = new Map([
      [fromHere, maxFailures],
      [account, maxFailures * 10],
      [address, maxFailures * 20],
    ]);
    return this.db.transaction(async (transaction) => {
      // Serialise attempts on one account, so that parallel guesses cannot exceed the limit.
      await transaction.execute(
        sql`select pg_advisory_xact_lock(hashtext('portico sign-in'), hashtext(${account}))`,
      );
      await refuseIfThrottled(transaction, limits);
      const isUser = and(ofSide(users.tenantId, tenant?.id ?? null), eq(users.email, login));
      const [user] = tenant === undefined ? [] : await transaction.select().from(users).where(isUser);
      const isRight = await verifyPassword(user?.passwordHash, password);
      await (isRight
        ? forgetAttempts(transaction, [fromHere])
        : countAttempt(transaction, limits, windowSeconds));
      return isRight ? user : undefined;
    });
  }

  async userOf(id = ""): Promise<{ name: string; email: string } | undefined> {
    if (!isUuid(id)) return undefined;
    const [user] = await this.db
      .select({ name: users.name, email: users.email })
      .from(sessions)
      .innerJoin(users, eq(users.id, sessions.userId))
      .where(and(eq(sessions.id, id), gt(sessions.expiresAt, sql`now()`)));
    return user;
  }

  async end(id: string): Promise<void> {
    await this.db.delete(sessions).where(eq(sessions.id, id));
  }

  async impersonate(id: string, tenantId: string | null): Promise<void> {
    await this.db.update(sessions).set({ visitedTenantId: tenantId }).where(eq(sessions.id, id));
  }

  async prune(): Promise<void> {
    await this.db.delete(sessions).where(lt(sessions.expiresAt, sql`now()`));
    await this.db.delete(attempts).where(lt(attempts.resetsAt, sql`now()`));
  }
}
