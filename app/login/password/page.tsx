import type { Metadata } from "next";
import type { ReactNode } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { type RouteProps, read, searchParamsOf } from "@/app/_bridge/request";
import { PlainPage } from "@/app/_shell/plain-page";
import { Alert, Form, SubmitButton, TextField, TextLink } from "@/lib/ui";

export const metadata: Metadata = { title: "Choose a password" };

export default async function ChoosePasswordPage(props: RouteProps): Promise<ReactNode> {
  const { token = "" } = await searchParamsOf(props);
  const account = await read("checkLink", { token });
  if (!account) {
    return (
      <PlainPage title="Choose a password">
        <Alert tone="warning">This link has been used, or has expired.</Alert>
        <p className="flex justify-between">
          <TextLink href="/login">Sign in</TextLink>
          <TextLink href="/login/forgot">Get a new link</TextLink>
        </p>
      </PlainPage>
    );
  }
  const next = `/login?${new URLSearchParams({ email: account.email, tenant: account.tenant ?? "" })}`;
  return (
    <PlainPage title="Choose a password">
      <Form action={portalAction("choosePassword")} values={{ token }} redirectTo={next}>
        <TextField name="email" label="Email" autoComplete="username" value={account.email} readOnly />
        <TextField
          name="password"
          label="Password"
          type="password"
          autoComplete="new-password"
          hint="At least 8 characters."
          autoFocus
        />
        <SubmitButton className="w-full">Set password</SubmitButton>
      </Form>
    </PlainPage>
  );
}
