"use client";

import type { ReactNode } from "react";
import { Alert, Button, PageHeader } from "@/lib/ui";

export interface ErrorProps {
  error: Error & { digest?: string };
  retry(): void;
}

export function PageError({ title, error, retry }: ErrorProps & { title: string }): ReactNode {
  // An error without a digest may be a script that failed to load, which only a full reload fetches again.
  const tryAgain = error.digest ? retry : () => location.reload();
  return (
    <>
      <PageHeader title={title} />
      <Alert tone="danger" action={<Button onClick={tryAgain}>Try again</Button>}>
        {error.digest ? `The portal's log has the cause under ${error.digest}.` : error.message}
      </Alert>
    </>
  );
}
