import "server-only";
import NextAuth, { CredentialsSignin, type NextAuthResult } from "next-auth";
import Credentials from "next-auth/providers/credentials";
import { z } from "zod";
import type { SsoProvider } from "@/lib/features/auth";
import { web } from "@/lib/host/server/slot";
import { PorticoError } from "@/lib/sdk/portico-error";
import { completeSso, toNextAuthProvider } from "./sso-provider";

export class SignInRefused extends CredentialsSignin {
  constructor(readonly reason: PorticoError) {
    super();
    this.code = reason.code;
  }
}

const text = z
  .string()
  .max(1024)
  .transform((value) => value.replaceAll("\0", "\uFFFD"))
  .catch("");
const credentialsSchema = z.object({ email: text, password: text, tenant: text });

export async function tenantOfRequest(headers: Headers): Promise<string | undefined> {
  return (await web().portal.features.auth.siteOf(headers.get("x-forwarded-host")))?.name;
}

/** next-auth for one request, with the identity provider of the side that it is about. Its cookie holds only a session's id. */
export function createAuth(headers: Headers, sso?: SsoProvider): NextAuthResult {
  const { config, features, log } = web().portal;
  const { sessions, sessionSecret } = features.auth;
  const origin = web().requestOf(headers);
  const credentials = Credentials({
    credentials: { email: {}, password: {}, tenant: {} },
    async authorize(given) {
      const typed = credentialsSchema.parse(given);
      try {
        return {
          id: await sessions.signIn(
            { ...typed, tenant: (await tenantOfRequest(headers)) ?? typed.tenant, address: origin.address },
            origin,
          ),
        };
      } catch (error) {
        throw PorticoError.is(error) ? new SignInRefused(error) : error;
      }
    },
  });
  return NextAuth({
    secret: sessionSecret,
    trustHost: true,
    basePath: "/api/auth",
    pages: { signIn: "/login", error: "/login" },
    session: { strategy: "jwt", maxAge: Math.ceil(config.signIn.sessionHours * 3600) },
    providers: [sso ? toNextAuthProvider(sso) : credentials],
    callbacks: {
      ...(sso && { signIn: completeSso(sso, origin) }),
      jwt: ({ token }) => ({ sub: token.sub }),
      session: async ({ session, token }) => ({
        expires: session.expires,
        user: await sessions.userOf(token.sub),
      }),
    },
    events: {
      signOut: (message) =>
        "token" in message && message.token?.sub ? sessions.end(message.token.sub) : undefined,
    },
    logger: {
      error(error) {
        const cause = (error.cause as { err?: unknown } | undefined)?.err ?? error;
        if (!(error instanceof CredentialsSignin))
          log.warn("Signing in failed", { request: origin.requestId, error: cause });
      },
    },
  });
}
