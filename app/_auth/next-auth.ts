import "server-only";
import NextAuth, { CredentialsSignin } from "next-auth";
import Credentials from "next-auth/providers/credentials";
import { z } from "zod";
import { PorticoError } from "@/lib/sdk/portico-error";
import { web } from "@/lib/server/slot";
import { tenantOfHost } from "@/lib/tenancy/tenant-of-host";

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

export function tenantOfRequest(headers: Headers): string | undefined {
  return tenantOfHost(headers.get("x-forwarded-host"), web().portal.config.tenantDomain);
}

const credentials = Credentials({
  credentials: { email: {}, password: {}, tenant: {} },
  async authorize(given, { headers }) {
    const { email, password, tenant } = credentialsSchema.parse(given);
    const { address } = web().requestOf(headers);
    try {
      return {
        id: await web().portal.sessions.signIn({
          email,
          password,
          tenant: tenantOfRequest(headers) ?? tenant,
          address,
        }),
      };
    } catch (error) {
      throw PorticoError.is(error) ? new SignInRefused(error) : error;
    }
  },
});

// The cookie holds only the id of a row of Sys_Sessions, as its subject.
export const { handlers, signIn, signOut } = NextAuth(() => {
  const { config, sessions, sessionSecret, log } = web().portal;
  return {
    secret: sessionSecret,
    trustHost: true,
    basePath: "/api/auth",
    pages: { signIn: "/login", error: "/login" },
    session: { strategy: "jwt", maxAge: Math.ceil(config.signIn.sessionHours * 3600) },
    providers: [credentials],
    callbacks: {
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
      error: (error) =>
        error instanceof CredentialsSignin ? undefined : log.warn("Signing in failed", { error }),
    },
  };
});
