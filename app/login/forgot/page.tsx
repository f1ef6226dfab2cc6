import type { Metadata } from "next";
import { headers } from "next/headers";
import type { ReactNode } from "react";
import { tenantOfRequest } from "@/app/_auth/next-auth";
import { portalAction } from "@/app/_bridge/portal-action";
import { type RouteProps, requireAccess, searchParamsOf } from "@/app/_bridge/request";
import { PlainPage } from "@/app/_shell/plain-page";
import { Alert, Form, SubmitButton, TextField, TextLink } from "@/lib/ui";

export const metadata: Metadata = { title: "Reset your password" };

export default async function ForgotPage(props: RouteProps): Promise<ReactNode> {
  await requireAccess("anonymous");
  const { sent } = await searchParamsOf(props);
  const tenant = await tenantOfRequest(await headers());
  return (
    <PlainPage title="Reset your password">
      {sent ? (
        <Alert tone="success">
          If that account exists, a link is on its way. It works once, within an hour.
        </Alert>
      ) : (
        <Form
          action={portalAction("requestPasswordReset")}
          values={{ tenant }}
          redirectTo="/login/forgot?sent=1"
        >
          <TextField name="email" label="Email" type="email" autoComplete="username" autoFocus />
          {!tenant && (
            <TextField name="tenant" label="Tenant" hint="Leave it empty if you run this portal." />
          )}
          <SubmitButton className="w-full">Email me a link</SubmitButton>
        </Form>
      )}
      <p className="text-center">
        <TextLink href="/login">Back to signing in</TextLink>
      </p>
    </PlainPage>
  );
}
