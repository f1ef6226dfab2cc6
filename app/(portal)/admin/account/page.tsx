import type { Metadata } from "next";
import type { ReactNode } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { requireAccess } from "@/app/_bridge/request";
import { Card, Form, PageHeader, SubmitButton, TextField } from "@/lib/ui";

export const metadata: Metadata = { title: "Change password" };

export default async function AccountPage(): Promise<ReactNode> {
  const { user } = (await requireAccess("signed-in")).principal;
  return (
    <>
      <PageHeader
        title="Change password"
        description={`For ${user?.email}. Your other sessions are signed out.`}
      />
      <Card className="max-w-md">
        <Form action={portalAction("changePassword")} success="Password changed." resets>
          <input hidden readOnly autoComplete="username" value={user?.email} />
          <TextField
            name="currentPassword"
            label="Current password"
            type="password"
            autoComplete="current-password"
          />
          <TextField
            name="newPassword"
            label="New password"
            type="password"
            autoComplete="new-password"
            hint="At least 8 characters."
          />
          <SubmitButton>Change password</SubmitButton>
        </Form>
      </Card>
    </>
  );
}
