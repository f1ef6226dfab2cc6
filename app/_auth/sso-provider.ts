import "server-only";
import { customFetch, type NextAuthConfig } from "next-auth";
import type { SsoProvider } from "@/lib/features/auth";
import { web } from "@/lib/host/server/slot";
import type { Origin } from "@/lib/kernel/execution/work";
import { PorticoError } from "@/lib/sdk/portico-error";

type SignInCallback = NonNullable<NonNullable<NextAuthConfig["callbacks"]>["signIn"]>;

export function toNextAuthProvider({
  id,
  settings,
  fetch,
}: SsoProvider): NextAuthConfig["providers"][number] {
  return {
    id,
    name: "Single sign-on",
    type: "oidc",
    issuer: settings.authority,
    clientId: settings.clientId,
    clientSecret: settings.clientSecret,
    checks: ["pkce", "state", "nonce"],
    // Also asks the user-info endpoint, where some providers keep the email and the groups.
    idToken: false,
    authorization: {
      params: { scope: [...new Set(["openid", ...settings.scopes.split(/[\s,]+/)])].join(" ").trim() },
    },
    [customFetch]: (url, init) => fetch(String(url), init),
  };
}

/** Turns verified claims into a session, or into the sign-in page with the reason. */
export function completeSso(provider: SsoProvider, origin: Origin): SignInCallback {
  return async ({ user, account, profile }) => {
    // next-auth has checked this token's issuer, audience and nonce, and that the profile has its subject.
    const token = JSON.parse(Buffer.from(account?.id_token?.split(".")[1] ?? "", "base64url").toString());
    // Read `email` and `email_verified` from the same source, so that the flag describes this address.
    const { email, email_verified } = profile?.email ? profile : token;
    try {
      user.id = await web().portal.features.auth.sso.signIn(
        provider,
        { ...profile, ...token, email, email_verified },
        origin,
      );
      return true;
    } catch (error) {
      if (!PorticoError.is(error)) throw error;
      return `/login?${new URLSearchParams({ error: error.code, tenant: provider.tenant?.name ?? "" })}`;
    }
  };
}
