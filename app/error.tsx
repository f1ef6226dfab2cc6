"use client";

import type { ReactNode } from "react";
import { type ErrorProps, PageError } from "./_shell/page-error";

export default function RootError(props: ErrorProps): ReactNode {
  return (
    <main className="mx-auto max-w-2xl space-y-4 p-4 pt-16">
      <PageError title="The portal cannot answer just now" {...props} />
    </main>
  );
}
