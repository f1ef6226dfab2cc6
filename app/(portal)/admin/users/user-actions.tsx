"use client";

import type { ReactNode } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import type { UserView } from "@/lib/features/auth";
import { Alert, CopyField, DialogButton, RowMenu } from "@/lib/ui";

interface Props {
  canEmail: boolean;
  fields: ReactNode;
}

const noEmail = "No mail server is set up, so you will get a link to pass on.";

function showLink({ link }: { link?: string }): ReactNode {
  return (
    link && (
      <>
        <Alert tone="info">Pass this link on. It sets their password once, within 7 days.</Alert>
        <CopyField label="Invitation link" value={link} />
      </>
    )
  );
}

export function NewUserButton({ canEmail, fields }: Props): ReactNode {
  return (
    <DialogButton
      label="New user"
      variant="primary"
      title="New user"
      description={
        canEmail
          ? "Without a password, they are emailed an invitation."
          : `Without a password, they are invited. ${noEmail}`
      }
      submit="Create user"
      success="User created."
      action={portalAction("createUser")}
      fields={fields}
      renderResult={showLink}
    />
  );
}

export function UserMenu({
  user: { id, name, email, isEnabled },
  canEmail,
  fields,
}: Props & { user: UserView }): ReactNode {
  const action = portalAction("updateUser");
  return (
    <RowMenu
      label={`Actions for ${name}`}
      items={[
        {
          label: "Edit",
          dialog: {
            title: `Edit ${name}`,
            submit: "Save",
            success: "User saved.",
            action,
            values: { id },
            fields,
          },
        },
        {
          label: "Send an invitation",
          dialog: {
            title: `Invite ${name}`,
            description: canEmail ? `${email} gets a link for choosing a password.` : noEmail,
            submit: canEmail ? "Send" : "Make a link",
            success: canEmail ? "The invitation is on its way." : undefined,
            action: portalAction("inviteUser"),
            values: { id },
            renderResult: showLink,
          },
        },
        {
          label: isEnabled ? "Disable" : "Enable",
          action,
          values: { id, isEnabled: !isEnabled },
          success: `${name} is ${isEnabled ? "disabled and signed out" : "enabled"}.`,
        },
        {
          label: "Delete",
          dialog: {
            title: `Delete ${name}?`,
            description:
              "Their account and API tokens are removed for good. To keep them, disable the user instead.",
            submit: "Delete user",
            success: "User deleted.",
            isDangerous: true,
            confirmation: email,
            action: portalAction("deleteUser"),
            values: { id },
          },
        },
      ]}
    />
  );
}
