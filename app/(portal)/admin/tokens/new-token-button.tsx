"use client";

import { type ReactNode, useState } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { Alert, Checkbox, CopyField, DialogButton, SelectField, TextField } from "@/lib/ui";

const lifetimes = [7, 30, 90, 365].map((days) => ({ value: String(days), label: `${days} days` }));

export function NewTokenButton({ picker }: { picker: ReactNode }): ReactNode {
  return (
    <DialogButton
      label="New token"
      variant="primary"
      title="New token"
      submit="Create token"
      isWide
      action={portalAction("createToken")}
      fields={<TokenFields picker={picker} />}
      renderResult={({ token }) => (
        <>
          <Alert tone="warning">Copy the token now. It is not shown again.</Alert>
          <CopyField label="Token" value={token} />
        </>
      )}
    />
  );
}

function TokenFields({ picker }: { picker: ReactNode }): ReactNode {
  const [isLimited, setIsLimited] = useState(false);
  return (
    <>
      <TextField name="name" label="Name" hint="What will use it." />
      <SelectField name="expiresInDays" label="Expires after" options={lifetimes} defaultValue="90" />
      <Checkbox
        label="Limit it to chosen permissions"
        checked={isLimited}
        onChange={(event) => setIsLimited(event.target.checked)}
      />
      {isLimited && <input type="hidden" name="permissions" value="" />}
      {isLimited && picker}
    </>
  );
}
