import type { Metadata } from "next";
import { headers } from "next/headers";
import { redirect } from "next/navigation";
import type { ReactNode } from "react";
import { Alert, Form, SubmitButton, TextField } from "@/lib/ui";
import { tenantOfRequest } from "../_auth/next-auth";
import { type RouteProps, requireAccess, searchParamsOf } from "../_bridge/visit";
import { PlainPage } from "../_shell/plain-page";
import { logIn } from "./actions";
import { localPath } from "./local-path";

export const metadata: Metadata = { title: "Sign in" };

export default async function LoginPage(props: RouteProps): Promise<ReactNode> {
  const { principal } = await requireAccess("anonymous");
  const { next, error, tenant } = await searchParamsOf(props);
  if (principal.user) redirect(localPath(next));
  const subdomain = tenantOfRequest(await headers());
  return (
    <PlainPage title={subdomain ? `Sign in to ${subdomain}` : "Sign in"}>
      {error && <Alert tone="danger">Signing in did not work. Try again.</Alert>}
      <Form action={logIn} values={{ next }}>
        <TextField name="email" label="Email" type="email" autoComplete="username" autoFocus />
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
      </Form>
    </PlainPage>
  );
}
