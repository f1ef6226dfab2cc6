"use client";

import { type ReactNode, useState } from "react";
import { portalAction } from "@/app/_bridge/portal-action";
import { Alert, Form, SubmitButton, TextField } from "@/lib/ui";

export function TestEmailForm({ to }: { to: string | undefined }): ReactNode {
  const [answer, setAnswer] = useState<string>();
  const send = portalAction("sendTestEmail");
  return (
    <Form action={send} onSuccess={(data) => setAnswer(data.answer)}>
      {answer && (
        <Alert tone="success" title="The server took it">
          <code className="text-xs">{answer}</code>
        </Alert>
      )}
      <TextField name="to" label="Send to" type="email" defaultValue={to} />
      <SubmitButton variant="secondary" onClick={() => setAnswer(undefined)}>
        Send test email
      </SubmitButton>
    </Form>
  );
}
