import { type PageProps, readListQuery, type WidgetProps } from "portico-portal/sdk";
import {
  AutoRefresh,
  DataTable,
  DialogButton,
  ListToolbar,
  PageHeader,
  Pagination,
  Stat,
  TextArea,
  TextLink,
  Time,
} from "portico-portal/ui";
import type { ReactNode } from "react";
import { viewWorkflows } from "../access";
import { decideApproval } from "../actions";
import { type Approval, listApprovals } from "../run-store";

function DecideButton({
  approval: { id, question },
  isApproved,
}: {
  approval: Approval;
  isApproved: boolean;
}): ReactNode {
  const verb = isApproved ? "Approve" : "Reject";
  return (
    <DialogButton
      label={verb}
      variant={isApproved ? "primary" : "secondary"}
      title={verb}
      description={question}
      submit={verb}
      success={isApproved ? "Approved." : "Rejected."}
      action={decideApproval}
      values={{ id, isApproved }}
      fields={<TextArea name="comment" label="Comment" hint="Optional." rows={2} />}
    />
  );
}

export async function ApprovalsPage({ searchParams, context }: PageProps): Promise<ReactNode> {
  const query = readListQuery(searchParams);
  const { items, total } = await listApprovals(context, query);
  return (
    <>
      <PageHeader title="Approvals" description="Workflows that wait for your decision." />
      <AutoRefresh seconds={3} />
      <ListToolbar search="Search approvals" />
      <DataTable
        label="Approvals"
        rows={items}
        empty={query.search ? undefined : "Nothing waits for you."}
        columns={[
          { header: "Question", cell: ({ question }) => <span className="wrap-anywhere">{question}</span> },
          {
            header: "Workflow",
            sort: "workflow",
            isSecondary: true,
            cell: ({ workflow, runId }) =>
              context.can(viewWorkflows) ? (
                <TextLink href={`/m/workflows/runs/${runId}`}>{workflow}</TextLink>
              ) : (
                workflow
              ),
          },
          {
            header: "Times out",
            sort: "dueAt",
            isSecondary: true,
            cell: ({ dueAt }) => <Time value={dueAt} />,
          },
        ]}
        actions={(approval) => (
          <div className="flex justify-end gap-2 py-1 max-sm:flex-col">
            <DecideButton approval={approval} isApproved />
            <DecideButton approval={approval} isApproved={false} />
          </div>
        )}
      />
      <Pagination total={total} limit={query.limit} offset={query.offset} />
    </>
  );
}

export async function ApprovalsWidget({ context }: WidgetProps): Promise<ReactNode> {
  const { total } = await listApprovals(context, { limit: 1, offset: 0 });
  return (
    <div className="space-y-3">
      <Stat label="Waiting for you" value={total} />
      <TextLink href="/m/workflows/approvals">Open approvals</TextLink>
    </div>
  );
}
