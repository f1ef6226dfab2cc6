import { and, eq, inArray } from "drizzle-orm";
import { z } from "zod";
import { describeError } from "../../foundation/base/describe-error";
import { emailSchema } from "../../foundation/base/email-schema";
import { sideIdOf } from "../../foundation/bridge/side-header";
import type { HostDb } from "../../foundation/data/host-database";
import { ofSide } from "../../foundation/data/of-side";
import { externalLogins, roles, userRoles, users } from "../../foundation/data/tables/identity";
import type { TenantRecord } from "../../foundation/data/tables/tenants";
import { findTenant } from "../../kernel/execution/find-tenant";
import type { Origin } from "../../kernel/execution/work";
import type { Fetch, OutboundClients } from "../outbound";
import type { SettingsStore } from "../settings";
import { changeAccounts } from "./accounts";
import { authErrors } from "./errors";
import type { Sessions } from "./sessions";
import type { RecordSignIn } from "./sign-in-entry";
import { parseRoleMap, type SsoSettings, ssoSettings } from "./sso-settings";
import { reserveUser } from "./user-limit";

export interface SsoProvider {
  /** Includes the side, so that a provider's response for one side cannot sign a user in to another. */
  readonly id: string;
  readonly tenant: TenantRecord | null;
  readonly settings: SsoSettings;
  readonly fetch: Fetch;
}

type UserRecord = typeof users.$inferSelect;

const name = z.string().regex(/^[^\0]+$/);
const claimsSchema = z.looseObject({
  iss: name.max(2000),
  sub: name.max(255),
  email: emailSchema.optional().catch(undefined),
  name: name.trim().min(1).max(120).optional().catch(undefined),
});

type Claims = z.output<typeof claimsSchema>;

export class SingleSignOn {
  constructor(
    private readonly db: HostDb,
    private readonly settings: SettingsStore,
    private readonly sessions: Sessions,
    private readonly outbound: OutboundClients,
    private readonly record: RecordSignIn,
  ) {}

  /** By a tenant's id or name, or blank for the host. Read each time, so a change needs no restart. */
  async providerFor(side: string): Promise<SsoProvider | undefined> {
    const tenant = side.trim() ? await findTenant(this.db, side) : null;
    if (tenant === undefined) return undefined;
    const { values } = await this.settings.read(ssoSettings, tenant?.id ?? null);
    const { fetch } = this.outbound[tenant ? "tenant" : "host"];
    return values.authority ? { id: `sso-${sideIdOf(tenant)}`, tenant, settings: values, fetch } : undefined;
  }

  async requireProvider(side: string): Promise<SsoProvider> {
    const provider = await this.providerFor(side);
    if (provider) return provider;
    throw authErrors.SsoNotSetUp(
      "Single sign-on is not set up there. Check the tenant's name, or use your password.",
    );
  }

  isUsedAnywhere(): Promise<boolean> {
    return this.settings.isSetAnywhere(ssoSettings, "authority");
  }

  /** Throws, with the cause, unless the authority answers as an OpenID provider. */
  async check({ settings: { authority = "" }, fetch }: SsoProvider): Promise<void> {
    const base = authority.replace(/\/$/, "");
    const response = await fetch(`${base}/.well-known/openid-configuration`);
    const issuer = (await response.json().catch(() => undefined))?.issuer;
    if (typeof issuer === "string" && issuer.replace(/\/$/, "") === base) return;
    const why =
      typeof issuer === "string"
        ? `calls itself ${issuer.slice(0, 200)}. Use that as the authority`
        : `answered ${response.status} with no OpenID configuration. Check the authority`;
    throw authErrors.SsoMisconfigured({ why });
  }

  /** For claims that next-auth has verified. Returns the new session's id. */
  async signIn(provider: SsoProvider, given: unknown, origin: Origin): Promise<string> {
    const claims = claimsSchema.parse(given);
    const record = {
      action: "Sign in by single sign-on",
      email: claims.email ?? claims.sub,
      tenantId: provider.tenant?.id,
      origin,
    };
    try {
      const user = await changeAccounts(this.db, provider.tenant?.id ?? null, async (transaction) => {
        const found = await findOrLink(transaction, provider, claims);
        await followClaim(transaction, provider, found, claims);
        return found;
      });
      const sessionId = await this.sessions.begin(user, provider.tenant);
      await this.record({ ...record, email: user.email, userId: user.id });
      return sessionId;
    } catch (error) {
      await this.record({ ...record, error: describeError(error) });
      throw error;
    }
  }
}

async function findOrLink(
  db: HostDb,
  { tenant, settings }: SsoProvider,
  claims: Claims,
): Promise<UserRecord> {
  const tenantId = tenant?.id ?? null;
  const login = { tenantId, issuer: claims.iss, subject: claims.sub };
  const isLogin = and(
    ofSide(externalLogins.tenantId, tenantId),
    eq(externalLogins.issuer, login.issuer),
    eq(externalLogins.subject, login.subject),
  );
  const [linked] = await db
    .select({ user: users })
    .from(externalLogins)
    .innerJoin(users, eq(users.id, externalLogins.userId))
    .where(isLogin);
  if (linked) return linked.user;

  const { email } = claims;
  if (!email) throw authErrors.SsoNoEmail();
  const isVerified = claims.email_verified === true;
  let [user] = await db
    .select()
    .from(users)
    .where(and(ofSide(users.tenantId, tenantId), eq(users.email, email)));
  // Never link an account that is already linked to another subject of this issuer, even if the email matches.
  const isTaken =
    user &&
    (await db.$count(
      externalLogins,
      and(eq(externalLogins.userId, user.id), eq(externalLogins.issuer, login.issuer)),
    )) > 0;
  if (user && (!isVerified || isTaken)) throw authErrors.SsoNotLinked();
  if (!user && !settings.createUsers) throw authErrors.SsoNoAccount();
  if (!user) await reserveUser(db, tenant);
  user ??= (
    await db
      .insert(users)
      .values({ tenantId, email, name: claims.name ?? email })
      .returning()
  )[0] as UserRecord;
  await db.insert(externalLogins).values({ ...login, userId: user.id });
  return user;
}

/** Roles that the mapping names are given and taken away by the claim. Other roles are left alone. */
async function followClaim(
  db: HostDb,
  { settings }: SsoProvider,
  user: UserRecord,
  claims: Claims,
): Promise<void> {
  const pairs = parseRoleMap(settings.roleMap) ?? [];
  const atPath = settings.roleClaim
    .split(".")
    .reduce<unknown>((value, key) => (value as Record<string, unknown> | undefined)?.[key], claims);
  const values = [claims[settings.roleClaim] ?? atPath ?? []].flat().map(String);
  const ofSideRoles = await db.select().from(roles).where(ofSide(roles.tenantId, user.tenantId));
  const rolesIn = (list: typeof pairs): string[] =>
    ofSideRoles
      .filter((role) => list.some(([, each]) => each.toLowerCase() === role.name.toLowerCase()))
      .map(({ id }) => id);
  await db
    .delete(userRoles)
    .where(and(eq(userRoles.userId, user.id), inArray(userRoles.roleId, rolesIn(pairs))));
  for (const roleId of rolesIn(pairs.filter(([value]) => values.includes(value))))
    await db.insert(userRoles).values({ userId: user.id, roleId });
}
