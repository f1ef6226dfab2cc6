import type { Metadata } from "next";
import type { ReactNode } from "react";
import { read, requireAccess } from "@/app/_bridge/request";
import { Alert, Card, PageHeader } from "@/lib/ui";
import { SettingsForm } from "../settings/settings-form";
import { TestEmailForm } from "./test-email-form";

export const metadata: Metadata = { title: "Outgoing email" };

const variants = {
  of: "authentication",
  fields: {
    Password: ["user", "password"],
    OAuth2: ["user", "tokenUrl", "clientId", "clientSecret", "scope"],
  },
};

export default async function EmailPage(): Promise<ReactNode> {
  const { user } = (await requireAccess("manageEmail")).principal;
  const [view, { isSetUp }] = await Promise.all([
    read("getSettings", { id: "email.server" }),
    read("getEmailStatus", {}),
  ]);
  return (
    <>
      <PageHeader
        title="Outgoing email"
        description="The mail server that sends invitations, password resets and modules' email. It has no part in signing in."
      />
      {!isSetUp && (
        <Alert tone="warning">
          No mail server is set up, so nothing is emailed. Invitations give you a link to pass on instead.
        </Alert>
      )}
      {isSetUp && view.usesHost && (
        <Alert tone="info">Email goes through the host's server. Fill this in to use your own.</Alert>
      )}
      <div className="grid grid-cols-1 items-start gap-4 lg:grid-cols-2">
        <Card title="SMTP server">
          <SettingsForm view={view} variants={variants} />
        </Card>
        <Card title="Try the saved settings">
          <TestEmailForm key={view.version} to={user?.email} />
        </Card>
      </div>
    </>
  );
}
