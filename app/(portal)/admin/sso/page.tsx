import type { Metadata } from "next";
import { headers } from "next/headers";
import type { ReactNode } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { read, requireAccess } from "@/app/_bridge/request";
import { sideIdOf } from "@/lib/foundation/bridge/side-header";
import { Card, CopyField, Form, PageHeader, SubmitButton } from "@/lib/ui";
import { SettingsForm } from "../settings/settings-form";

export const metadata: Metadata = { title: "Single sign-on" };

export default async function SsoPage(): Promise<ReactNode> {
  const { tenant } = (await requireAccess("manageSso")).principal;
  const [view, request] = await Promise.all([read("getSettings", { id: "identity.sso" }), headers()]);
  const redirectUri = `${request.get("x-forwarded-proto")}://${request.get("x-forwarded-host")}/api/auth/callback/sso-${sideIdOf(tenant)}`;
  return (
    <>
      <PageHeader
        title="Single sign-on"
        description={`Lets the users of ${tenant?.name ?? "the host side"} sign in through an OpenID Connect provider.`}
      />
      <div className="grid grid-cols-1 items-start gap-4 lg:grid-cols-2">
        <Card title="Identity provider">
          <SettingsForm view={view} />
        </Card>
        <Card title="At the provider" className="space-y-4">
          <p className="text-muted">
            Register a web application with this redirect address. If users sign in at another host name,
            register that one too.
          </p>
          <CopyField label="Redirect URI" value={redirectUri} />
          <Form key={view.version} action={portalAction("testSingleSignOn")} success="The provider answers.">
            <SubmitButton variant="secondary">Check the saved authority</SubmitButton>
          </Form>
        </Card>
      </div>
    </>
  );
}
