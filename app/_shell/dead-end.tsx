import type { ReactNode } from "react";
import { EmptyState, LinkButton, PageHeader } from "@/lib/ui";

/** A page that cannot be shown, with the way back. */
export function DeadEnd({ title, cause, hint }: { title: string; cause: string; hint: string }): ReactNode {
  return (
    <>
      <PageHeader title={title} />
      <EmptyState title={cause} description={hint}>
        <LinkButton href="/">Go to the dashboard</LinkButton>
      </EmptyState>
    </>
  );
}
