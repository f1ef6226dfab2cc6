import { and, eq, gt, type SQL, sql } from "drizzle-orm";
import { getToken } from "next-auth/jwt";
import { gatherLookups } from "../../foundation/base/gather-lookups";
import { memoise } from "../../foundation/base/memoise";
import { sha256 } from "../../foundation/base/sha256";
import type { HostDb } from "../../foundation/data/host-database";
import { isOneOfKeys } from "../../foundation/data/is-one-of-keys";
import { roles, sessions, tokens, userRoles, users } from "../../foundation/data/tables/identity";
import { tenants } from "../../foundation/data/tables/tenants";
import { anonymous, can, type Principal } from "../../kernel/execution/principal";
import { isUuid } from "../../sdk/is-uuid";
import { impersonateTenants } from "./permissions";

const sessionCookie = /^(__Secure-)?authjs\.session-token(\.\d+)?=/;

const grants: SQL<{ isAdministrator: boolean; permissions: string[] }[] | null> = sql`(
  select json_agg(json_build_object('isAdministrator', r."isAdministrator", 'permissions', r.permissions))
  from ${roles} r join ${userRoles} ur on ur."roleId" = r.id where ur."userId" = ${users}.id)`;

const columns = { user: { id: users.id, name: users.name, email: users.email }, tenant: tenants, grants };

/** Finds who is asking with one query and no cache, so that anything revoked is gone by the next request. */
export class Authenticator {
  private readonly bySession;
  private readonly byToken;
  private readonly sessionIdIn: (cookies: string) => Promise<string | undefined>;

  constructor(db: HostDb, sessionSecret: string) {
    const bySession = db
      .select({ ...columns, key: sessions.id, visitedTenantId: sessions.visitedTenantId })
      .from(sessions)
      .innerJoin(users, and(eq(users.id, sessions.userId), eq(users.isEnabled, true)))
      .leftJoin(tenants, eq(tenants.id, sql`coalesce(${users.tenantId}, ${sessions.visitedTenantId})`))
      .where(and(isOneOfKeys(sessions.id), gt(sessions.expiresAt, sql`now()`)))
      .prepare("session");
    const byToken = db
      .select({ ...columns, key: tokens.hash, limitedTo: tokens.permissions })
      .from(tokens)
      .innerJoin(users, and(eq(users.id, tokens.userId), eq(users.isEnabled, true)))
      .leftJoin(tenants, eq(tenants.id, users.tenantId))
      .where(and(isOneOfKeys(tokens.hash), gt(tokens.expiresAt, sql`now()`)))
      .prepare("token");
    this.bySession = gatherLookups((ids) => bySession.execute({ keys: ids.join() }));
    this.byToken = gatherLookups((hashes) => byToken.execute({ keys: hashes.join() }));
    // Only the decryption is remembered. Whether the session still counts is asked each time.
    this.sessionIdIn = memoise(2000, async (cookie) => {
      const secureCookie = cookie.includes("__Secure-");
      const id = (await getToken({ req: { headers: { cookie } }, secret: sessionSecret, secureCookie }))?.sub;
      return id && isUuid(id) ? id : undefined;
    });
  }

  /** A bearer token, if one is sent, or else the session. */
  forApi(headers: Headers): Promise<Principal> {
    const token = /^bearer\s+(\S+)\s*$/i.exec(headers.get("authorization") ?? "")?.[1];
    return token ? this.forToken(token) : this.forSession(headers);
  }

  async forSession(headers: Headers): Promise<Principal> {
    const cookies = (headers.get("cookie") ?? "")
      .split(/;\s*/)
      .filter((cookie) => sessionCookie.test(cookie));
    const sessionId = cookies.length > 0 ? await this.sessionIdIn(cookies.join("; ")) : undefined;
    const row = sessionId && (await this.bySession(sessionId));
    if (!row) return anonymous;
    const own: Principal = {
      via: "session",
      sessionId,
      user: row.user,
      tenant: row.tenant,
      permissions: permissionsOf(row.grants),
    };
    if (!row.visitedTenantId) return row.tenant?.isSuspended ? anonymous : own;
    const atHome = { ...own, tenant: null };
    return can(atHome, impersonateTenants) ? { ...own, permissions: "all", isImpersonating: true } : atHome;
  }

  private async forToken(token: string): Promise<Principal> {
    const row = await this.byToken(sha256(token));
    if (!row || row.tenant?.isSuspended) return anonymous;
    const owner: Principal = {
      via: "token",
      user: row.user,
      tenant: row.tenant,
      permissions: permissionsOf(row.grants),
    };
    return row.limitedTo
      ? { ...owner, permissions: new Set(row.limitedTo.filter((id) => can(owner, { id }))) }
      : owner;
  }
}

function permissionsOf(granted: (typeof grants)["_"]["type"]): Principal["permissions"] {
  if (granted?.some((role) => role.isAdministrator)) return "all";
  return new Set(granted?.flatMap((role) => role.permissions));
}
