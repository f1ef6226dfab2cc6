import type { Metadata } from "next";
import { headers } from "next/headers";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { web } from "@/lib/host/server/slot";
import { Alert, Form, SubmitButton, TextField, TextLink } from "@/lib/ui";
import { tenantOfRequest } from "../_auth/next-auth";
import { type RouteProps, requireAccess, searchParamsOf } from "../_bridge/request";
import { PlainPage } from "../_shell/plain-page";
import { logIn } from "./actions";
import { localPath } from "./local-path";

export const metadata: Metadata = { title: "Sign in" };

// The URL is untrusted, so it only selects one of these messages and never supplies the text.
const refusals = new Map([
  ["WrongCredentials", "The email, password or tenant is wrong."],
  ["TenantSuspended", "This tenant is suspended."],
  ["UserDisabled", "This account is disabled. Contact an administrator."],
  ["SsoNoEmail", "The identity provider gave no email address. An administrator can add the email scope."],
  [
    "LimitReached",
    "You have no account here yet, and the plan's limit of users is reached. Ask an administrator.",
  ],
  ["SsoNoAccount", "You have no account here yet. Ask an administrator for one."],
  [
    "SsoNotLinked",
    "An account has this email address, but the identity provider has not shown that it is yours. Sign in with its password.",
  ],
  [
    "LastAdministrator",
    "The role mapping would leave no administrator. Sign in with a password, and mend it.",
  ],
]);

export default async function LoginPage(props: RouteProps): Promise<ReactNode> {
  const { principal } = await requireAccess("anonymous");
  const { next, error, tenant, email } = await searchParamsOf(props);
  if (principal.user) redirect(localPath(next));
  const subdomain = await tenantOfRequest(await headers());
  const { sso } = web().portal.features.auth;
  const hasSso = subdomain ? await sso.providerFor(subdomain) : await sso.isUsedAnywhere();
  return (
    <PlainPage title={subdomain ? `Sign in to ${subdomain}` : "Sign in"}>
      {error && (
        <Alert tone="danger">
          {refusals.get(error) ??
            "Signing in did not work. Try again, or ask an administrator to check the single sign-on settings."}
        </Alert>
      )}
      {email && <Alert tone="success">Your password is set. Sign in with it.</Alert>}
      <Form action={logIn} values={{ next }}>
        <TextField
          name="email"
          label="Email"
          type="email"
          autoComplete="username"
          defaultValue={email}
          autoFocus
        />
        <TextField name="password" label="Password" type="password" autoComplete="current-password" />
        {!subdomain && (
          <TextField
            name="tenant"
            label="Tenant"
            defaultValue={tenant}
            autoComplete="organization"
            hint="Your organisation's name. Leave it empty if you run this portal."
          />
        )}
        <SubmitButton className="w-full">Sign in</SubmitButton>
        {hasSso && (
          <SubmitButton variant="secondary" name="method" value="sso" className="w-full">
            Use single sign-on
          </SubmitButton>
        )}
      </Form>
      <p className="text-center">
        <TextLink href="/login/forgot">Forgot your password?</TextLink>
      </p>
    </PlainPage>
  );
}
