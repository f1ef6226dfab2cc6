import type { ReactNode } from "react";
import { EmptyState, LinkButton, PageHeader } from "@/lib/ui";

export default function Forbidden(): ReactNode {
  return (
    <>
      <PageHeader title="No access" />
      <EmptyState
        title="You may not open this page"
        description="Ask an administrator for a role that allows it."
      >
        <LinkButton href="/">Go to the dashboard</LinkButton>
      </EmptyState>
    </>
  );
}
