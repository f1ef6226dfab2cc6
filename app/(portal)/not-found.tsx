import type { ReactNode } from "react";
import { EmptyState, LinkButton, PageHeader } from "@/lib/ui";

export default function NotFound(): ReactNode {
  return (
    <>
      <PageHeader title="Page not found" />
      <EmptyState
        title="There is nothing at this address"
        description="It may have been deleted, or its module may be switched off."
      >
        <LinkButton href="/">Go to the dashboard</LinkButton>
      </EmptyState>
    </>
  );
}
